//! Takes the code out of stored closures. Going through text would change it, so items become syntax directly.

use std::rc::Rc;

use raot_abi::bits;
use raot_abi::serial::code;
use raot_syntax::{Expr, Kind, Param, Span};

use super::stream::Item;
use crate::source::syntax::Maker;

const MAKE: Maker = Maker(Span { start: 0, end: 0 });
/// What `keep.source` leaves on calls.
const SOURCE_ATTRIBUTES: [&str; 3] = ["srcref", "srcfile", "wholeSrcref"];

/// Compiles a function, and gives the number of its unit.
pub type Compile<'c> = dyn FnMut(Vec<Param>, Expr) -> Option<usize> + 'c;

/// The item with each closure's formals and body replaced by the number of its unit, and the objects that stand in
/// its code. A closure that cannot be compiled stays, for the evaluator.
pub fn with_compiled(item: &Rc<Item>, compile: &mut Compile<'_>) -> Rc<Item> {
    if item.parts.is_empty() || matches!(item.kind(), code::SYMBOL | code::CHARACTER) && item.attributes().is_none() {
        return item.clone();
    }
    let (mut parts, mut objects) = (item.parts.clone(), Vec::new());
    if item.kind() == code::CLOSURE
        && !is_copy_of_rs_own(item)
        && let Some((params, body)) = function(item.head(), item.tail(), &mut objects)
        && let Some(unit) = compile(params, body)
    {
        parts.truncate(parts.len() - 2);
        let objects = Item::new(code::LIST.into(), &[objects.len() as i32], objects);
        parts.extend([objects, Item::new(code::COMPILED.into(), &[unit as i32], Vec::new())]);
    }
    let parts: Vec<Rc<Item>> = parts.iter().map(|part| with_compiled(part, compile)).collect();
    let is_same = parts.iter().zip(&item.parts).all(|(new, old)| Rc::ptr_eq(new, old));
    if is_same { item.clone() } else { Rc::new(Item { flags: item.flags, bytes: item.bytes.clone(), parts }) }
}

pub(super) fn source_of(closure: &Item) -> Option<Expr> {
    (closure.kind() == code::CLOSURE && !is_copy_of_rs_own(closure)).then_some(())?;
    let mut objects = Vec::new();
    let (params, body) = function(closure.head(), closure.tail(), &mut objects)?;
    objects.is_empty().then(|| MAKE.function(params, body))
}

/// A package that gives one of R's functions another name stores its code, which may call R's internals. The runtime
/// restores it as it does such a function in a saved file.
fn is_copy_of_rs_own(closure: &Item) -> bool {
    let Some(env) = closure.parts.iter().rev().nth(2) else { return false };
    let package = env.parts.first().and_then(|name| name.text()).filter(|_| env.kind() == code::NAMESPACE);
    env.kind() == code::BASE_NAMESPACE || package.is_some_and(crate::source::library_packages::is_in_library)
}

fn function(formals: &Item, body: &Rc<Item>, objects: &mut Vec<Rc<Item>>) -> Option<(Vec<Param>, Expr)> {
    matches!(formals.kind(), code::PAIRLIST | code::NULL).then_some(())?;
    let params = formals.cells().map(|(name, default)| Some(MAKE.param(name?, argument(default, objects)?)));
    let params: Vec<Param> = params.collect::<Option<_>>()?;
    let are_distinct = (1..params.len()).all(|at| params[..at].iter().all(|other| other.name != params[at].name));
    are_distinct.then_some((params, expression(body, objects)?))
}

/// The inner `None` is the empty argument.
fn argument(item: &Rc<Item>, objects: &mut Vec<Rc<Item>>) -> Option<Option<Expr>> {
    if item.kind() == code::MISSING { Some(None) } else { expression(item, objects).map(Some) }
}

fn expression(item: &Rc<Item>, objects: &mut Vec<Rc<Item>>) -> Option<Expr> {
    let kind = match item.kind() {
        code::NULL => Kind::Null,
        code::SYMBOL => Kind::Symbol(item.symbol()?.to_owned()),
        code::CALL if is_plain_call(item) => call(item, objects)?,
        // A formula that has been evaluated is its own value. Any other call would have to run.
        code::CALL if item.head().symbol() != Some("~") || item.attribute("class").is_none() => return None,
        code::PROMISE | code::DOTS | code::MISSING | code::UNBOUND => return None,
        _ => literal(item).unwrap_or_else(|| {
            objects.push(item.clone());
            Kind::Object(objects.len() as u32 - 1)
        }),
    };
    Some(MAKE.expr(kind))
}

fn is_plain_call(item: &Item) -> bool {
    let is_of_source = |name: Option<&str>| name.is_some_and(|name| SOURCE_ATTRIBUTES.contains(&name));
    item.attributes().is_none_or(|attributes| attributes.cells().all(|(name, _)| is_of_source(name)))
}

fn call(item: &Item, objects: &mut Vec<Rc<Item>>) -> Option<Kind> {
    let cells: Vec<_> = item.cells().collect();
    if let [_, (_, formals), (_, body), ..] = cells[..]
        && item.head().symbol() == Some("function")
    {
        let (params, body) = function(formals, body, objects)?;
        return Some(Kind::Function { params, body: Box::new(body) });
    }
    let callee = Box::new(expression(item.head(), objects)?);
    let args = cells[1..].iter().map(|(name, value)| {
        Some(raot_syntax::Arg { name: name.map(str::to_owned), value: argument(value, objects)?, span: MAKE.0 })
    });
    Some(Kind::Call { callee, args: args.collect::<Option<_>>()? })
}

/// A constant that R's syntax can spell.
fn literal(item: &Item) -> Option<Kind> {
    item.attributes().is_none().then_some(())?;
    let integer = || Some(i32::from_be_bytes(item.content().try_into().ok()?));
    let present = |number: i32| (number != bits::NA_INTEGER).then_some(number);
    Some(match (item.kind(), item.elements()) {
        (code::LOGICAL, _) => Kind::Logical(present(integer()?).map(|flag| flag != 0)),
        (code::INTEGER, _) => Kind::Integer(present(integer()?)),
        (code::DOUBLE, _) => Kind::Double(match f64::from_be_bytes(item.content().try_into().ok()?) {
            number if !number.is_nan() => Some(number),
            number => (number.to_bits() as u32 != bits::NA_REAL as u32).then_some(f64::NAN),
        }),
        (code::CHARACTER, [text]) if text.is_missing_string() => Kind::String(None),
        (code::CHARACTER, [text]) => Kind::String(Some(text.text()?.to_owned())),
        _ => return None,
    })
}
