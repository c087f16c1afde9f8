//! What the caller lends for the length of one call: its arrays, and its functions as closures of R's.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use raot_core::closure::Closure;
use raot_core::{Arg, Attributes, Element, Env, Result, Str, Value, bail, condition, set_visible};
use raot_interface::Type;
use smallvec::SmallVec;

use super::shapes::{Label, Sizes};
use super::{borrow, break_thread};

/// Calls the host with arguments that have their declared types.
type Run = Rc<dyn Fn(&[Arg]) -> Result<Value>>;

#[derive(Clone)]
struct Callback {
    token: f64,
    name: Str,
    ty: &'static Type,
    sizes: Sizes,
    run: Run,
}

thread_local! {
    /// Those of the running calls, innermost last.
    static CALLBACKS: RefCell<Vec<Callback>> = const { RefCell::new(Vec::new()) };
}

/// Dropping it ends the loans.
#[derive(Default)]
pub struct Loans {
    arrays: SmallVec<[Value; 4]>,
    callback_count: usize,
}

impl Loans {
    /// An array over the caller's memory. It is a plain vector if there is one extent.
    ///
    /// # Safety
    /// `data` points at that many elements, which stay unchanged until `self` is dropped.
    #[inline]
    pub unsafe fn array<T: Element + Copy>(
        &mut self,
        data: *const T,
        extents: &[i64],
        label: Label<'_>,
    ) -> Result<Value> {
        let length = length_of(extents, label)?;
        // SAFETY: as the caller says, and `drop` ends the borrow.
        let array = with_extents(unsafe { borrow(data, length, label) }?, extents);
        self.arrays.push(array.clone());
        Ok(array)
    }

    /// A closure that calls `run` until `self` is dropped. Without a declared type it takes any arguments.
    pub fn callback(
        &mut self,
        name: &str,
        ty: &'static Type,
        run: impl Fn(&[Arg]) -> Result<Value> + 'static,
    ) -> Value {
        let formals = match ty {
            Type::Callback(params, _) => params.iter().map(|param| Arg::named(&param.name, Value::MISSING)).collect(),
            _ => vec![Arg::named("...", Value::MISSING)],
        };
        let token = condition::new_token() as f64;
        let callback = Callback { token, name: Str::new(name), ty, sizes: Sizes::default(), run: Rc::new(run) };
        CALLBACKS.with_borrow_mut(|all| all.push(callback));
        self.callback_count += 1;
        Closure::language(&formals, token.into(), &Env::global(), call_back)
    }

    /// Tells the callbacks what the names of sizes stand for.
    #[inline]
    pub fn share_sizes(&self, sizes: &Sizes) {
        if self.callback_count > 0 {
            let share = |callback: &mut Callback| callback.sizes.clone_from(sizes);
            CALLBACKS.with_borrow_mut(|all| all.iter_mut().rev().take(self.callback_count).for_each(share));
        }
    }
}

impl Drop for Loans {
    #[inline]
    fn drop(&mut self) {
        if self.callback_count > 0 {
            drop(CALLBACKS.with_borrow_mut(|all| all.split_off(all.len() - self.callback_count)));
        }
        while let Some(array) = self.arrays.pop() {
            if array.is_shared() {
                leave_copy(array);
            }
        }
    }
}

/// Ends the loan of an array that the program keeps.
#[inline(never)]
pub fn leave_copy(array: Value) {
    if catch_unwind(AssertUnwindSafe(|| array.end_borrow())).is_err() {
        // The program still points at the caller's memory.
        break_thread("cannot allocate memory for an argument that the R code keeps".to_owned());
    }
}

/// The number of elements, if R can have an array of these extents.
#[inline]
pub fn length_of(extents: &[i64], label: Label<'_>) -> Result<usize> {
    let times =
        |length: i64, &extent: &i64| length.checked_mul(extent).filter(|_| (0..=i32::MAX.into()).contains(&extent));
    match extents.iter().try_fold(1, times) {
        Some(length) if length < 1 << 52 => Ok(length as usize),
        _ => {
            let shown: Vec<String> = extents.iter().map(i64::to_string).collect();
            bail!("{label} has the impossible size {}", shown.join(" x "))
        }
    }
}

/// Sets `dim` without copying borrowed elements. The extents have passed [`length_of`].
#[inline]
pub fn with_extents(mut vector: Value, extents: &[i64]) -> Value {
    match *extents {
        [] | [_] => vector,
        [rows, columns] => vector.into_matrix(rows as usize, columns as usize),
        _ => {
            let dim = extents.iter().map(|&extent| extent as i32).collect();
            vector.set_shared_attributes(Attributes::of([(Str::new("dim"), dim)], false, Value::NULL));
            vector
        }
    }
}

/// The body of a callback's closure.
fn call_back(token: &Value, frame: &Env) -> Result<Value> {
    let found = CALLBACKS.with_borrow(|all| all.iter().find(|one| Some(one.token) == token.as_f64()).cloned());
    let Some(Callback { name, ty, mut sizes, run, .. }) = found else {
        bail!("a callback can only be called during the call that it was passed to");
    };
    let result = if let Type::Callback(params, result) = ty {
        let settled = params.iter().map(|param| {
            let value = frame.evaluate(&Str::new(&param.name))?;
            sizes.settle(&param.ty, value, Label::Argument(&param.name)).map(Arg::new)
        });
        let args = settled.collect::<Result<SmallVec<[Arg; 4]>>>()?;
        sizes.settle(result, run(&args)?, Label::ResultOf(&name))
    } else {
        let forced = |arg: Arg| Ok(Arg { value: arg.value.forced()?, name: arg.name });
        run(&frame.dots().unwrap_or_default().into_iter().map(forced).collect::<Result<Vec<_>>>()?)
    };
    set_visible(true);
    result
}
