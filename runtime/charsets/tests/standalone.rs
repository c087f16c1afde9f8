//! The tables of static executables must convert as the C library does.

use raot_charsets::standalone::Conversion;
use raot_charsets::{Converter, Stop, names};

const SAMPLES: [&str; 16] = [
    "Plain text, 123.",
    "café Straße œuvre €5",
    "Łódź",
    "Привет",
    "Ελλάδα",
    "שלום",
    "Việt",
    "ไทย",
    "日本語 あア¥1 ｱ",
    "汉字",
    "漢字",
    "한국어",
    "😀",
    "“quoted” — ½ ﬁ",
    "a",
    "",
];

fn standalone(from: &str, to: &str, mut input: &[u8]) -> Result<Vec<u8>, Stop> {
    let (mut conversion, mut output) = (Conversion::open(from, to).unwrap(), Vec::new());
    conversion.convert(&mut input, &mut output, usize::MAX)?;
    conversion.finish(&mut output);
    Ok(output)
}

fn differs(from: &str, to: &str, input: &[u8]) -> Option<String> {
    let (from_tables, system) =
        (standalone(from, to, input).ok(), Converter::open(from, to).unwrap().convert_all(input).ok());
    (from_tables != system).then(|| format!("{from} to {to} of {input:x?}: {from_tables:x?}, not {system:x?}"))
}

#[test]
fn every_code_page_converts_as_in_the_c_library() {
    let known: Vec<&str> = names().filter(|name| Conversion::open(name, "UTF-8").is_some()).collect();
    assert!(known.len() * 10 > names().count() * 9, "only {} names are known", known.len());
    let mut differences = Vec::new();
    for name in known {
        let mut encoder = Converter::open("UTF-8", name).unwrap();
        let codes = SAMPLES.iter().filter_map(|text| encoder.convert_all(text.as_bytes()).ok());
        let codes: Vec<Vec<u8>> = codes.chain((0..=255).map(|byte| vec![byte])).collect();
        differences.extend(codes.iter().find_map(|code| differs(name, "UTF-8", code)));
        differences.extend(SAMPLES.iter().find_map(|text| differs("UTF-8", name, text.as_bytes())));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn transliteration_spells_as_in_the_c_library() {
    // SAFETY: the name is a C string, and the locale is this thread's alone and is never freed.
    unsafe { libc::uselocale(libc::newlocale(libc::LC_CTYPE_MASK, c"C.UTF-8".as_ptr(), std::ptr::null_mut())) };
    for to in ["ASCII//TRANSLIT", "latin1//translit", "CP850//TRANSLIT", "ASCII//IGNORE"] {
        for text in SAMPLES {
            assert_eq!(differs("UTF-8", to, text.as_bytes()), None);
        }
    }
}

#[test]
fn a_character_that_is_cut_off_or_lacks_room_is_left_in_the_input() {
    assert_eq!(standalone("EUC-JP", "UTF-8", b"a\xa4"), Err(Stop::Incomplete));
    assert_eq!(standalone("UTF-16LE", "UTF-8", b"\x3d\xd8"), Err(Stop::Incomplete));
    let (mut input, mut output) = (&b"a\x82"[..], Vec::new());
    assert_eq!(Conversion::open("CP850", "UTF-8").unwrap().convert(&mut input, &mut output, 2), Ok(()));
    assert_eq!((input, &*output), (&b"\x82"[..], &b"a"[..]));
}
