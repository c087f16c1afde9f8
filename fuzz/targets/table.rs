//! Any bytes are a table or get an error. Its columns are equally long, and typed as their text would be.
//!
//! The first three bytes choose the options.
#![no_main]

use libfuzzer_sys::fuzz_target;
use raot_core::{Result, Str, Value};
use raot_fuzz::{builtins, call, start, with_connection};

builtins! {
    FIELD_COUNTS = "_2efield_5fcounts",
    SCAN = "_2escan_5fvalues",
    SERIALIZE = "serialize",
    SIMPLEST_TYPE = "_2esimplest_5ftype",
    TABLE_COLUMNS = "_2etable_5fcolumns",
    TABLE_TOP = "_2etable_5ftop",
}

const CLASSES: [&str; 7] = ["logical", "integer", "numeric", "complex", "raw", "character", "NULL"];

fn format(choices: u8, flags: u8) -> Value {
    let choose = |shift: u8, texts: [&str; 4]| Value::from(texts[usize::from(choices >> shift & 3)]);
    let flag = |bit: u8| Value::from(flags >> bit & 1 == 1);
    Value::named_list([
        ("sep", choose(0, [",", "", "\t", ";"])),
        ("quote", choose(2, ["\"", "\"'", "", "\""])),
        ("comment.char", choose(4, ["", "#", "", "#"])),
        ("numerals", choose(4, ["allow.loss", "allow.loss", "warn.loss", "no.loss"])),
        ("dec", choose(6, [".", ",", ".", "."])),
        ("encoding", choose(6, ["", "", "latin1", "UTF-8"])),
        ("na.strings", "NA".into()),
        ("blank.lines.skip", flag(0)),
        ("fill", flag(1)),
        ("strip.white", flag(2)),
        ("allowEscapes", flag(3)),
        ("skipNul", flag(4)),
        ("flush", flag(5)),
        ("multi.line", flag(6)),
        ("skip", i32::from(flags >> 7).into()),
    ])
}

fn read_table(text: &[u8], format: &Value, header: bool, class: impl Fn(usize) -> Str) -> Result<Vec<Value>> {
    with_connection(text, |connection| {
        let top = call(&TABLE_TOP, [connection.clone(), format.clone(), 5.into(), header.into(), true.into()])?;
        let width = top.field("counts").expect("the counts").integers()?.iter().copied().max().unwrap_or(0);
        let classes = (0..width as usize).map(class).collect();
        let columns = call(&TABLE_COLUMNS, [connection, format.clone(), classes, header.into(), (-1.0).into()])?;
        let columns: Vec<Value> = columns.slice().expect("a list").to_vec();
        let mut lengths = columns.iter().filter(|column| !column.is_null()).map(Value::len);
        assert!(lengths.next().is_none_or(|first| lengths.all(|length| length == first)));
        Ok(columns)
    })
}

fn check_inferred_types(text: &[u8], format: &Value, header: bool) -> Result<()> {
    let inferred = read_table(text, format, header, |_| Str::NA)?;
    let as_text = read_table(text, format, header, |_| Str::new("character")).expect("any field is text");
    let bytes = |column: Value| call(&SERIALIZE, [column, Value::NULL]).expect("a column can be saved");
    for (inferred, as_text) in inferred.into_iter().zip(as_text) {
        let converted = call(&SIMPLEST_TYPE, [as_text, format.clone()])?;
        assert!(
            bytes(inferred.clone()).slice::<u8>() == bytes(converted.clone()).slice(),
            "{inferred:?} {converted:?}"
        );
    }
    Ok(())
}

fuzz_target!(init: start(), |input: &[u8]| {
    let &[choices, flags, task, ref text @ ..] = input else { return };
    let (format, header, variant) = (format(choices, flags), task & 4 != 0, usize::from(task >> 3));
    let _error_or_table = match task & 3 {
        0 => check_inferred_types(text, &format, header),
        1 => read_table(text, &format, header, |column| Str::new(CLASSES[(variant + column) % 7])).map(drop),
        2 => with_connection(text, |connection| {
            let record: [Value; 4] = [0.0.into(), "".into(), 0.into(), true.into()];
            let what = if header { record.to_vec().into() } else { record[variant % 4].clone() };
            let (most_items, most_lines) = ((variant / 4 % 3) as f64, (variant / 12) as f64);
            call(&SCAN, [connection, format, what, most_items.into(), most_lines.into(), true.into()]).map(drop)
        }),
        _ => with_connection(text, |connection| call(&FIELD_COUNTS, [connection, format]).map(drop)),
    };
});
