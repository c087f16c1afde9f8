//! Messages, spans and limits for text that is not R.

use raot_syntax::{MAX_BRACKET_DEPTH, MAX_TREE_DEPTH, deparse, parse};

#[track_caller]
fn check(source: &str, message: &str, culprit: &str) {
    let error = parse(source).unwrap_err();
    assert_eq!(error.message, message);
    assert_eq!(&source[error.span.start as usize..error.span.end as usize], culprit);
}

#[test]
fn pasted_characters_are_named() {
    check("x <- “a”", "unexpected input: a curly quote (U+201C)", "“");
    check("x <-\u{a0}1", "unexpected input: a non-breaking space (U+00A0)", "\u{a0}");
    check("x <- 2 – 1", "unexpected input: a typographic dash (U+2013)", "–");
}

#[test]
fn the_first_fault_is_blamed() {
    check("f(a b, c d)", "unexpected symbol", "b");
    check("if (a) 1\nelse 2 )", "unexpected 'else'", "else");
    check("a < b < c; )", "unexpected '<'", "<");
    check("if (x = 1) 2", "unexpected '='", "=");
    check("f(TRUE = 1)", "unexpected '='", "=");
    check("{ f(1,\n", "unexpected end of input", "");
    check("x <- 'abc", "unexpected INCOMPLETE_STRING", "'");
    check("function(a,\n a) 1", "repeated formal argument 'a' on line 2", "a");
}

#[test]
fn bad_literals() {
    check(r#""a\d+""#, r#"'\d' is an unrecognized escape in character string starting ""a\d""#, r#""a\d+""#);
    check(r"'\0'", "nul character not allowed", r"'\0'");
    check("r'-(a)'", "malformed raw string literal", "r'");
    check("``", "attempt to use zero-length variable name", "``");
}

#[test]
fn pipes() {
    check("x |> f", "The pipe operator requires a function call as RHS", "f");
    check("x |> f(_)", "pipe placeholder can only be used as a named argument", "_");
    check("x |> f(a = g(b = _))", "invalid use of pipe placeholder", "_");
    check("x |> return()", "function 'return' not supported in RHS call of a pipe", "return()");
    assert_eq!(deparse(&parse("x |> _$a[1]").unwrap()[0], 60), ["x$a[1]"]);
}

#[test]
fn nesting_is_accepted_up_to_its_limits() {
    let brackets = format!("{}1{}", "f(".repeat(MAX_BRACKET_DEPTH), ")".repeat(MAX_BRACKET_DEPTH));
    assert!(parse(&brackets).is_ok());
    for link in ["-", "a + ", "a <- ", "if (a) b else ", "function() "] {
        assert!(parse(&format!("{}1", link.repeat(MAX_TREE_DEPTH - 1))).is_ok(), "{link}");
    }
    assert!(parse(&format!("'{0}'; r'({0})'; `{0}`; a %{0}% b # {0}", "(".repeat(1000))).is_ok());
}

#[test]
fn deeper_nesting_is_an_error() {
    for link in ["-", "!", "a + ", "a ^ ", "a <- ", "a$", "if (a) b else ", "function() ", "repeat ", "f() |> "] {
        let message = parse(&format!("{}f()", link.repeat(50_000))).unwrap_err().message;
        assert_eq!(message, "expression nests more than 2000 operators or calls", "{link}");
    }
    for link in ["(", "{", "f(a = ", "x[[", "if (", "function(x = "] {
        assert_eq!(parse(&link.repeat(50_000)).unwrap_err().message, "more than 100 brackets are open", "{link}");
    }
}

/// A parser that backtracked would take about 2^49 steps on each.
#[test]
fn unfinished_nesting_ends() {
    for link in ["(", "{", "f(a = ", "x[[", "x[", "if (", "function(x = ", "{ if (a) "] {
        assert_eq!(parse(&link.repeat(49)).unwrap_err().message, "unexpected end of input", "{link}");
    }
}

#[test]
fn a_raw_string_cannot_hold_a_nul() {
    check("x <- r\"(a\0b)\"", "nul character not allowed", "r\"(a\0b)\"");
}
