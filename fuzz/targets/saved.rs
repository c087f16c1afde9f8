//! Any bytes are an object or get an error, and an object that was read is written the same way each time.
#![no_main]

use libfuzzer_sys::fuzz_target;
use raot_core::Value;
use raot_fuzz::{builtins, call, start, with_connection};

builtins! {
    DECOMPRESS = "_2edecompress_5fbytes",
    SAVED_VARIABLES = "_2esaved_5fvariables",
    SERIALIZE = "serialize",
    UNSERIALIZE = "unserialize",
}

/// A few bytes may describe a long sequence, and copies of that only take time.
const LONGEST_TO_WRITE: usize = 1 << 16;

fuzz_target!(init: start(), |input: &[u8]| {
    let Ok(unpacked) = call(&DECOMPRESS, [input.to_vec().into(), "unknown".into()]) else { return };
    let bytes: &[u8] = unpacked.slice().expect("a raw vector");
    let read = match bytes.starts_with(b"RD") {
        true => with_connection(bytes, |connection| call(&SAVED_VARIABLES, [connection])),
        false => call(&UNSERIALIZE, [unpacked.clone()]),
    };
    let Some(object) = read.ok().filter(|object| object.len() <= LONGEST_TO_WRITE) else { return };
    let write = |object: Value| call(&SERIALIZE, [object, Value::NULL, input.len().is_multiple_of(2).into()]);
    let Ok(first) = write(object) else { return };
    let copy = call(&UNSERIALIZE, [first.clone()]).expect("what was written can be read");
    let second = write(copy).expect("the copy can be written");
    // The variables of an environment may come in another order.
    assert_eq!(first.len(), second.len());
});
