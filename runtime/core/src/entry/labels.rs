//! The names of elements, as typed code carries them beside its numbers.
//!
//! A *label* is the address of an interned string as a double, or zero for no name. It holds no reference: the string
//! is a constant of the program, or is kept here until the thread ends.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use raot_abi::bits;
use raot_abi::typed::REFUSED_LABEL;

use super::operators::name_in;
use super::typed::{Borrowed, lend};
use crate::value::vector::Vector;
use crate::{Kind, Map, Str, Value, helper};

/// Further and longer names are left to boxed code, so that little memory stays in use.
const MOST_KEPT: usize = 1 << 14;
const LONGEST_KEPT: usize = 200;
const RECENT: usize = 128;

thread_local! {
    static KEPT: RefCell<Map<u64, Str>> = RefCell::default();
    /// The bits of some of them, which are found without a search.
    static RECENTLY_KEPT: [Cell<u64>; RECENT] = const { [const { Cell::new(0) }; RECENT] };
    /// A tag and a name, with the label that `c` makes of the two.
    static RECENTLY_JOINED: [Cell<[f64; 3]>; RECENT] = const { [const { Cell::new([0.0; 3]) }; RECENT] };
    /// Vectors whose attributes others with the same names can share.
    static MODELS: RefCell<[Value; RECENT]> = const { RefCell::new([const { Value::NULL }; RECENT]) };
}

fn address(label: f64) -> u64 {
    label as i64 as u64
}

fn place_of(addresses: impl IntoIterator<Item = u64>) -> usize {
    let mix = |hash: u64, address: u64| (hash.rotate_left(23) ^ address).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (addresses.into_iter().fold(0, mix) >> (64 - RECENT.ilog2())) as usize
}

/// # Safety
/// The label must be one that typed code holds, and not zero.
unsafe fn text_of(label: f64) -> ManuallyDrop<Str> {
    // SAFETY: such a string lives as long as the thread, and this copy is never dropped.
    ManuallyDrop::new(unsafe { Str::from_bits(bits::STRING | address(label)) })
}

#[inline]
fn label_of(name: &Str) -> Option<f64> {
    #[cold]
    fn keep(name: &Str) -> Option<()> {
        // Only an ordinary string equals nothing but its own bits.
        let word = name.as_value().bits();
        (word & (!bits::PAYLOAD | bits::RARE_TEXT) == bits::STRING && name.len() <= LONGEST_KEPT).then_some(())?;
        KEPT.with_borrow_mut(|kept| {
            (kept.len() < MOST_KEPT || kept.contains_key(&word)).then(|| drop(kept.insert(word, name.clone())))
        })?;
        RECENTLY_KEPT.with(|recent| recent[place_of([word])].set(word));
        Some(())
    }
    let word = name.as_value().bits();
    if RECENTLY_KEPT.with(|recent| recent[place_of([word])].get()) != word {
        keep(name)?;
    }
    Some((word & bits::PAYLOAD) as i64 as f64)
}

/// The label of element `index`, from zero, of a vector that has no other attribute than names.
#[helper(effect = Reads)]
extern "C" fn raot_label_at(object: Borrowed, index: usize) -> f64 {
    if !object.has_attributes() {
        return 0.0;
    }
    let names = object.has_only_names().then(|| object.names()).flatten();
    names.and_then(|names| label_of(names.get(index)?)).unwrap_or(REFUSED_LABEL)
}

/// The position, from one, that a string selects in a vector; 0 for none.
#[helper(effect = Reads)]
extern "C" fn raot_position_of_name(object: Borrowed, subscript: Borrowed) -> i64 {
    let position = name_in(&subscript).and_then(|name| name.position_in(object.names()?));
    position.map_or(0, |position| position as i64 + 1)
}

/// One number that has at most a name, as an immediate. Anything else stays as it is.
#[helper(effect = Private)]
extern "C" fn raot_bare_number(value: Borrowed) -> Borrowed {
    let is_single = |vector: &&Vector| {
        vector.length == 1
            && matches!(vector.header.kind, Kind::Logical | Kind::Integer | Kind::Double)
            && (value.has_only_names() || !value.has_attributes())
    };
    let bare = value.vector().filter(is_single).and_then(|vector| vector.simple_element(0));
    bare.filter(Value::is_immediate).map_or_else(|| lend(&value), ManuallyDrop::new)
}

/// The label that `c(tag = x)` gives to a single number with the label `own`.
#[helper(effect = Private)]
unsafe extern "C" fn raot_joined_label(tag: f64, own: f64) -> f64 {
    if own == 0.0 {
        return tag;
    }
    let place = place_of([tag, own].map(address));
    let [known_tag, known_own, known] = RECENTLY_JOINED.with(|recent| recent[place].get());
    if (known_tag, known_own) == (tag, own) {
        return known;
    }
    // SAFETY: typed code passes two of its labels, and a tag is never zero.
    let [outer, inner] = [tag, own].map(|label| unsafe { text_of(label) });
    let joined = match inner.as_str() {
        "" => Some(tag),
        _ if outer.is_ascii() && inner.is_ascii() => label_of(&Str::new(&format!("{}.{}", *outer, *inner))),
        _ => None,
    };
    let joined = joined.unwrap_or(REFUSED_LABEL);
    RECENTLY_JOINED.with(|recent| recent[place].set([tag, own, joined]));
    joined
}

fn has_labels(vector: &Value, labels: &[f64]) -> bool {
    let is_same = |(name, &label): (&Str, &f64)| name.as_value().bits() == bits::STRING | address(label);
    vector.has_only_names()
        && vector.names().is_some_and(|names| names.len() == labels.len() && names.iter().zip(labels).all(is_same))
}

/// The vector of `count` doubles, whose labels follow them in `parts`. It is `old`, with another reference, where that
/// has the same names and only one.
#[helper(effect = Private)]
unsafe extern "C" fn raot_labelled(mut old: Borrowed, parts: *const f64, count: usize) -> Value {
    // SAFETY: typed code passes that many numbers and labels.
    let (numbers, labels) = unsafe { std::slice::from_raw_parts(parts, 2 * count) }.split_at(count);
    if labels.contains(&0.0) {
        return Value::from_slice(numbers);
    }
    if old.vector().is_some_and(Vector::is_writable)
        && has_labels(&old, labels)
        && let Some(elements) = old.slice_mut::<f64>()
    {
        elements.iter_mut().zip(numbers).for_each(|(element, &number)| *element = number);
        return Value::clone(&old);
    }
    MODELS.with_borrow_mut(|models| {
        let model = &mut models[place_of(labels.iter().copied().map(address))];
        if !has_labels(model, labels) {
            // SAFETY: they are labels of typed code, and none is zero.
            let names: Value = labels.iter().map(|&label| Str::clone(&*unsafe { text_of(label) })).collect();
            *model = Value::from_slice(numbers).with_attr("names", names);
        }
        Value::from_slice(numbers).with_attributes_of(model)
    })
}
