//! The list of open devices. As in R, they are numbered from 2, and 1 is the null device.

use std::cell::{Cell, RefCell};

use raot_core::{Kind, Result, Str, Value, bail, builtin, call_library, error, program};

use crate::device::Device;
use crate::mark::POINTS_PER_INCH;

const MOST_DEVICES: usize = 64;

#[derive(Default)]
struct Devices {
    /// By their numbers less one, so the first is always empty.
    slots: Vec<Option<Device>>,
    current: usize,
}

impl Devices {
    fn current(&mut self) -> Option<&mut Device> {
        self.slots.get_mut(self.current)?.as_mut()
    }

    fn is_open(&self, slot: usize) -> bool {
        self.slots.get(slot).is_some_and(Option::is_some)
    }

    fn after(&self, slot: usize) -> usize {
        (slot + 1..self.slots.len()).chain(0..self.slots.len()).find(|&slot| self.is_open(slot)).unwrap_or(0)
    }

    fn name(&self, slot: usize) -> Value {
        match self.slots.get(slot) {
            Some(Some(Device { setup, .. })) => match &setup.file {
                Some(file) => Value::from(setup.name.clone()).with_attr("filepath", file.clone()),
                None => setup.name.clone().into(),
            },
            _ => if slot == 0 { "null device" } else { "" }.into(),
        }
    }

    /// Packages read these two variables.
    fn publish(&self) -> Result<()> {
        let names: Value = (0..=self.slots.len()).map(|slot| self.name(slot)).collect();
        program::rebind(&Str::new(".Devices"), names.with_list_kind(Kind::Pairlist))?;
        program::rebind(&Str::new(".Device"), self.name(self.current))
    }
}

thread_local! {
    static DEVICES: RefCell<Devices> = RefCell::default();
    static CLOSES_AT_EXIT: Cell<bool> = const { Cell::new(false) };
}

/// Runs `action`, which may not run R code, on the current device. A builtin that calls this `uses` `.gd_open_default`.
pub fn with_device<T>(action: impl FnOnce(&mut Device) -> Result<T>) -> Result<T> {
    if !is_open() {
        call_library(".gd_open_default", &mut [])?;
    }
    DEVICES.with_borrow_mut(|devices| {
        action(
            devices.current().ok_or_else(|| error!("no active device and default getOption(\"device\") is invalid"))?,
        )
    })
}

/// `make` is not run if there is no room, so that no file is touched.
pub fn add(make: impl FnOnce() -> Result<Device>) -> Result<()> {
    let slot = DEVICES.with_borrow(|devices| (1..MOST_DEVICES - 1).find(|&slot| !devices.is_open(slot)));
    let slot = slot.ok_or_else(|| error!("too many open devices"))?;
    let device = make()?;
    if !CLOSES_AT_EXIT.replace(true) {
        program::at_exit(close_all);
    }
    DEVICES.with_borrow_mut(|devices| {
        devices.slots.resize_with(devices.slots.len().max(slot + 1), || None);
        (devices.slots[slot], devices.current) = (Some(device), slot);
        devices.publish()
    })
}

fn close_all() -> bool {
    CLOSES_AT_EXIT.set(false);
    let mut has_succeeded = true;
    for device in DEVICES.take().slots.into_iter().flatten() {
        if let Err(problem) = device.close() {
            has_succeeded = false;
            drop(program::run_apart(|| Err(problem.without_call())));
        }
    }
    has_succeeded
}

#[builtin(name = ".gd_is_open")]
fn is_open() -> bool {
    DEVICES.with_borrow(|devices| devices.current != 0)
}

/// The number of the current device.
#[builtin(name = ".gd_current")]
fn current() -> i32 {
    DEVICES.with_borrow(|devices| devices.current as i32 + 1)
}

/// The names of the devices by their numbers, with "" for those that are closed.
#[builtin(name = ".gd_names")]
fn names() -> Value {
    DEVICES
        .with_borrow(|devices| (0..devices.slots.len().max(1)).filter_map(|slot| devices.name(slot).as_str()).collect())
}

/// Makes an open device the current one.
#[builtin(name = ".gd_select", invisible)]
fn select(which: usize) -> Result<()> {
    DEVICES.with_borrow_mut(|devices| {
        if !devices.is_open(which.wrapping_sub(1)) {
            bail!("there is no device {which}");
        }
        devices.current = which - 1;
        devices.publish()
    })
}

/// Completes a device's file. The device is gone even if that fails.
#[builtin(name = ".gd_close", invisible)]
fn close(which: i32) -> Result<()> {
    let slot = (which as usize).wrapping_sub(1);
    let closed = DEVICES.with_borrow_mut(|devices| {
        let closed = devices.slots.get_mut(slot).and_then(Option::take);
        if slot == devices.current {
            devices.current = devices.after(slot);
        }
        devices.publish().map(|()| closed)
    })?;
    closed.map_or(Ok(()), Device::close)
}

/// The environment in which the graphics package and grid keep what they know of the current device.
#[builtin(name = ".gd_state", uses = [".gd_open_default"])]
fn state() -> Result<Value> {
    with_device(|device| Ok(device.state.clone().into()))
}

/// The measures of the current device.
#[builtin(name = ".gd_info", uses = [".gd_open_default"])]
fn info() -> Result<Value> {
    with_device(|Device { setup, pages, .. }| {
        let pair = |x: f64, y: f64| Value::from(vec![x, y]);
        let character = |share: f64| share * setup.pointsize * setup.resolution / POINTS_PER_INCH;
        let inch = 1.0 / setup.resolution;
        let extent = |points: f64| points * setup.resolution / POINTS_PER_INCH * inch;
        Ok(Value::named_list([
            ("name", setup.name.clone().into()),
            ("size", pair(extent(setup.size.x), extent(setup.size.y))),
            ("pointsize", setup.pointsize.into()),
            ("cra", pair(character(0.9), character(1.2))),
            ("cin", pair(character(0.9) * inch, character(1.2) * inch)),
            ("res", setup.resolution.into()),
            ("y_down", setup.is_y_down.into()),
            ("bg", setup.background.label().into()),
            ("fg", setup.foreground.label().into()),
            ("page", (*pages).into()),
            ("line_bias", 0.2.into()),
        ]))
    })
}
