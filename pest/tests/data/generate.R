# Writes cases.tsv: generated source text, and what GNU R's parser and deparser make of it.
#
#     LC_ALL=C.UTF-8 Rscript generate.R [SEED [COUNT]] > cases.tsv
#
# The columns are the source, the tree (or the error), and the text deparsed with a cutoff of 20.

settings <- as.integer(commandArgs(trailingOnly = TRUE))
set.seed(if (length(settings) >= 1) settings[1] else 1)
count <- if (length(settings) >= 2) settings[2] else 250

pick <- function(...) sample(c(...), 1)

symbols <- c("a", "bb", "x.y", ".z_1", "...", "..2", "iffy", "r", "\u00e9t\u00e9", "`a b`", "`in`", "`\\``")
strings <- c("'s'", '"a\\n\\a\\\\"', "'\\u00e9\\u{3b1}'", '"\\x41\\101"', 'r"(a\\b)"', "R'--[)-']--'", '"#("')
constants <- c(
  "1", "2.5", ".5e-3", "1e5", "100000L", "1e3L", "0xFF", "0x1.8p3", "0x10L", "2i", "0.1234567890123456789", "1e-300",
  "TRUE", "NULL", "NA", "NA_real_", "NA_integer_", "NA_character_", "Inf", "NaN", "break", "next"
)
deparsed_infix <- c(
  "+", "-", "*", "/", "^", ":", "<", ">=", "==", "!=", "&", "&&", "|", "||", "~", "<-", "<<-", "=", "%%", "%/%", "%*%",
  "%in%"
)
infix <- c(deparsed_infix, "**", "->", "->>", ":=", "?")
prefix <- c("-", "+", "!", "~")

gap <- function() sample(c("", " ", "\n", " # note\n"), 1, prob = c(5, 10, 1, 0.3))
spaced <- function(...) paste(vapply(c(...), function(part) paste0(part, gap()), ""), collapse = "")
several <- function(make, separator) paste(replicate(sample(0:3, 1), make()), collapse = separator)

# Ordinary syntax, with no care for precedence.
surface <- function(depth) {
  if (depth == 0) {
    return(pick(symbols, symbols, strings, constants))
  }
  inner <- function() surface(sample(depth, 1, prob = seq_len(depth)) - 1)
  argument <- function() paste0(pick("", "", "", "n = ", "'s t'=", "`u v` = "), if (runif(1) < 0.9) inner())
  arguments <- function() several(argument, ", ")
  switch(sample(15, 1, prob = c(8, 3, 3, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 0.5)),
    spaced(inner(), pick(infix), inner()),
    spaced(pick(prefix, "?"), inner()),
    spaced(paste0(pick("f", "list", "'g'", inner()), "("), arguments(), ")"),
    spaced(inner(), "[", arguments(), "]"),
    spaced(inner(), "[[", arguments(), "]", "]"),
    spaced(inner(), pick("$", "@"), pick(symbols, strings)),
    spaced("(", inner(), ")"),
    spaced("{", several(inner, pick(";", "\n", ";\n;")), "}"),
    spaced("if (", inner(), ")", inner()),
    spaced("if (", inner(), ")", inner(), " else ", inner()),
    spaced(pick("for (i in ", "while ("), inner(), ")", inner()),
    spaced(pick("function (", "\\("), pick("", "x", "x, ...", paste("x, y =", inner())), ")", inner()),
    spaced(inner(), "|>", pick("f()", "f(1)", "p::f(x = _)", "f(y = 1, z = _)")),
    spaced("repeat ", inner()),
    paste0(pick("p", "'p'"), pick("::", ":::"), pick(symbols))
  )
}

# Every operator as a call by name, so that the deparser has to add the parentheses.
nested_calls <- function(depth) {
  if (depth == 0) {
    return(pick("a", "bbbbbbbb", "1", "2i", "f(x)"))
  }
  inner <- function() nested_calls(sample(depth, 1, prob = seq_len(depth)) - 1)
  by_name <- function(name, ...) sprintf("`%s`(%s)", name, paste(c(...), collapse = ", "))
  switch(sample(7, 1, prob = c(10, 5, 2, 1, 1, 1, 1)),
    by_name(pick(deparsed_infix, "[", "[[", "if", "while"), inner(), inner()),
    by_name(pick(prefix, "(", "{", "repeat", "c", "f"), inner()),
    by_name("if", inner(), inner(), inner()),
    by_name("$", inner(), "m"),
    by_name("for", "i", inner(), inner()),
    paste0(inner(), "(", inner(), ")"),
    paste("function(x)", inner())
  )
}

token_soup <- function() {
  tokens <- c(
    symbols, strings, constants, infix, "!", rep(c("(", ")", "{", "}", "[", "]", ",", "\n", "a"), 3), "[[", ";", "if",
    "else", "for", "in", "while", "function", "\\", "$", "@", "::", "1e+", "%", "'"
  )
  paste(sample(tokens, sample(2:5, 1), replace = TRUE), collapse = " ")
}

describe <- function(code) {
  if (!is.call(code) && !is.pairlist(code) || is.null(code)) {
    is_plain_double <- is.double(code) && is.finite(code)
    return(if (is_plain_double) paste(writeBin(code, raw(), endian = "big"), collapse = "") else describe_leaf(code))
  }
  parts <- as.list(code)
  if (identical(parts[[1]], quote(`function`))) {
    parts <- c(parts[1], as.list(code[[2]]), parts[3])
  }
  labels <- if (is.null(names(parts))) "" else ifelse(nzchar(names(parts)), paste0(names(parts), "="), "")
  paste0("(", paste0(labels, vapply(parts, describe, ""), collapse = " "), ")")
}

describe_leaf <- function(code) if (is.symbol(code)) as.character(code) else deparse(code)

write_case <- function(source) {
  parsed <- tryCatch(suppressWarnings(parse(text = source, keep.source = FALSE)), error = conditionMessage)
  fields <- if (is.character(parsed)) {
    c(paste("error:", sub("^<text>:[0-9:]+ ", "", sub("\n.*", "", parsed))), "")
  } else {
    lines <- unlist(lapply(parsed, deparse, width.cutoff = 20, backtick = TRUE))
    c(paste(vapply(parsed, describe, ""), collapse = "; "), paste(lines, collapse = "\n"))
  }
  writeLines(paste(gsub("\n", "\u23ce", c(source, fields)), collapse = "\t"))
}

for (case in seq_len(count)) {
  write_case(surface(2))
  write_case(surface(4))
  write_case(nested_calls(4))
  write_case(token_soup())
}
