//! The quick way to call a function of numbers alone: its checks are worked out once, and its arguments are used again.
//!
//! Whatever is unusual or wrong about a call is left to the general way, which says what it is.

use std::cell::{OnceCell, RefCell, RefMut};

use raot_core::{Arg, Element, Logical, Result, Value};
use raot_interface::{Function, Mode, Size, Source, Type};

use super::layout::Matrix;
use crate::embed::library::{Callee, Library};
use crate::embed::loans::leave_copy;

const MOST_SIZES: usize = 8;

/// What an extent must be, for the function's own checks to be passed by.
#[derive(Clone, Copy)]
enum Rule {
    Any,
    Fixed(i64),
    Sets(usize),
    Equals(usize),
}

enum Parameter {
    Scalar(Mode),
    Vector(Mode, Rule),
    Matrix(Mode, [Rule; 2]),
}

struct Plan {
    callee: Callee,
    parameters: Vec<Parameter>,
    size_slots: Vec<(usize, usize)>,
    resume: u32,
    /// Those of the last call, whose arrays point at nothing that may be read. A running call has them borrowed.
    args: RefCell<Vec<Arg>>,
}

thread_local! {
    static PLANS: OnceCell<Vec<Option<Plan>>> = const { OnceCell::new() };
}

impl Plan {
    #[cold]
    fn of(function: &Function) -> Option<Self> {
        let mut is_set = [false; MOST_SIZES];
        let mut rule = |size: &Size| match *size {
            _ if function.bypass.is_none() => Some(Rule::Any),
            Size::Any => Some(Rule::Any),
            Size::Fixed(extent) if extent.fract() == 0.0 => Some(Rule::Fixed(extent as i64)),
            Size::Named(position) if function.sizes[position as usize].1 == Source::FirstExtent => {
                let was_set = std::mem::replace(is_set.get_mut(position as usize)?, true);
                Some(if was_set { Rule::Equals(position as usize) } else { Rule::Sets(position as usize) })
            }
            _ => None,
        };
        let parameter = |ty: &Type| match ty {
            Type::Scalar(mode @ (Mode::Logical | Mode::Integer | Mode::Double)) => Some(Parameter::Scalar(*mode)),
            Type::Array(mode @ (Mode::Logical | Mode::Integer | Mode::Double), sizes) => match &sizes[..] {
                [length] => Some(Parameter::Vector(*mode, rule(length)?)),
                [rows, columns] => Some(Parameter::Matrix(*mode, [rule(rows)?, rule(columns)?])),
                _ => None,
            },
            _ => None,
        };
        let count = function.formals.iter().rposition(|formal| formal.ty != Type::Any).map_or(0, |last| last + 1);
        let parameters: Vec<_> =
            function.formals[..count].iter().map(|formal| &formal.ty).map(parameter).collect::<Option<_>>()?;
        let slots = function.bypass.iter().flat_map(|bypass| &bypass.size_slots);
        let size_slots: Vec<(usize, usize)> =
            slots.map(|&(slot, position)| (slot as usize, position as usize)).collect();
        let (callee, resume) = (Callee::of(function), function.bypass.as_ref().map_or(0, |bypass| bypass.resume));
        let is_usable = callee.entrance.is_some() && size_slots.iter().all(|&(_, position)| position < MOST_SIZES);
        is_usable.then(|| Self {
            callee,
            parameters,
            size_slots,
            resume,
            args: RefCell::new(vec![Arg::new(Value::NULL); count]),
        })
    }
}

/// The arguments of one call. Dropping it ends their loans.
pub struct Lent {
    plan: &'static Plan,
    args: RefMut<'static, Vec<Arg>>,
    sizes: [i32; MOST_SIZES],
}

impl Rule {
    #[inline(always)]
    fn admits(self, extent: i64, sizes: &mut [i32; MOST_SIZES]) -> bool {
        match self {
            Self::Any => true,
            Self::Fixed(wanted) => extent == wanted,
            Self::Sets(position) => {
                sizes[position % MOST_SIZES] = extent as i32;
                true
            }
            Self::Equals(position) => extent == i64::from(sizes[position % MOST_SIZES]),
        }
    }
}

/// Makes `value` a vector over the caller's elements, unless there are none or they cannot be right.
///
/// # Safety
/// The matrix is as the header describes it, and `value` is not read after the call has ended.
#[inline(always)]
unsafe fn point(value: &mut Value, mode: Mode, &Matrix { data, rows, columns, .. }: &Matrix) -> Option<()> {
    /// # Safety
    /// As above.
    #[inline(always)]
    unsafe fn point_at<T: Element + Copy>(value: &mut Value, data: *const T, length: usize) -> Option<()> {
        // SAFETY: as the caller says.
        (!data.is_null() && data.is_aligned()).then(|| unsafe {
            let elements = std::slice::from_raw_parts(data, length);
            if !value.borrow_again(elements) {
                *value = Value::borrowing(elements);
            }
        })
    }
    let is_extent = |extent: i64| (1..=i32::MAX.into()).contains(&extent);
    let length = (is_extent(rows) && is_extent(columns))
        .then(|| (rows * columns) as usize)
        .filter(|&length| length < 1 << 52)?;
    // SAFETY: as the caller says.
    unsafe {
        match mode {
            Mode::Double => point_at(value, data.cast::<f64>(), length),
            Mode::Integer => point_at(value, data.cast::<i32>(), length),
            _ => point_at(value, data.cast::<Logical>(), length),
        }
    }
}

/// `None` if the call must go the general way.
///
/// # Safety
/// There is an address for each formal that has a type, of a value that stays as it is until the result is dropped.
#[inline(always)]
pub unsafe fn lend(library: &Library, index: usize, addresses: *const *const u8) -> Option<Lent> {
    let plans = PLANS
        .with(|plans| std::ptr::from_ref(plans.get_or_init(|| library.functions().iter().map(Plan::of).collect())));
    // SAFETY: the plans are never replaced, and last until the thread ends.
    let plan = unsafe { &*plans }.get(index)?.as_ref()?;
    let mut lent = Lent { plan, args: plan.args.try_borrow_mut().ok()?, sizes: [0; MOST_SIZES] };
    for (position, (parameter, Arg { value, .. })) in plan.parameters.iter().zip(lent.args.iter_mut()).enumerate() {
        // SAFETY: each arm reads the C type of its own case.
        unsafe {
            let address = *addresses.add(position);
            match *parameter {
                Parameter::Scalar(Mode::Double) => *value = address.cast::<f64>().read().into(),
                Parameter::Scalar(Mode::Integer) => *value = address.cast::<i32>().read().into(),
                Parameter::Scalar(_) => *value = (address.read() != 0).into(),
                Parameter::Vector(mode, rule) => {
                    let given = &*address.cast::<Matrix>();
                    (given.columns == 1 && rule.admits(given.rows, &mut lent.sizes)).then_some(())?;
                    point(value, mode, given)?;
                }
                Parameter::Matrix(mode, [of_rows, of_columns]) => {
                    let given = &*address.cast::<Matrix>();
                    (of_rows.admits(given.rows, &mut lent.sizes) && of_columns.admits(given.columns, &mut lent.sizes))
                        .then_some(())?;
                    point(value, mode, given)?;
                    let shape = (given.rows as usize, given.columns as usize);
                    if value.matrix_shape() != Some(shape) {
                        value.set_shared_attributes(None);
                        *value = value.take().into_matrix(shape.0, shape.1);
                    }
                }
            }
        }
    }
    Some(lent)
}

impl Lent {
    pub fn args(&self) -> &[Arg] {
        &self.args
    }

    #[inline(always)]
    pub fn call(self) -> Result<Value> {
        let Plan { callee, size_slots, resume, .. } = self.plan;
        let variables = size_slots.iter().map(|&(slot, position)| (slot, self.sizes[position % MOST_SIZES].into()));
        // SAFETY: the compiler described this very function, and `lend` has made its checks.
        let entered = callee
            .entrance
            .as_ref()
            .and_then(|entrance| unsafe { entrance.call(&callee.expr, &self.args, variables, *resume) });
        entered.unwrap_or_else(|| callee.call_by_name(&mut self.args.to_vec()))
    }
}

impl Drop for Lent {
    #[inline(always)]
    fn drop(&mut self) {
        self.args.iter_mut().filter(|arg| arg.value.is_shared()).for_each(|arg| leave_copy(arg.value.take()));
    }
}
