# Bibliography entries as text, in the style of the Journal of Statistical Software.

.refuse_other_bibstyle <- function(style) {
  if (!is.null(style) && !identical(style, "JSS")) stop("raot supports only the bibliography style \"JSS\"")
}

# For each of TeX's accents, the letters that it joins and what they become.
.tex_accents <- list(
  "\"" = c("aeiouyAEIOU", "äëïöüÿÄËÏÖÜ"), "'" = c("aceinosuyzACEINOSUYZ", "áćéíńóśúýźÁĆÉÍŃÓŚÚÝŹ"),
  "`" = c("aeiouAEIOU", "àèìòùÀÈÌÒÙ"), "^" = c("aeiouAEIOU", "âêîôûÂÊÎÔÛ"), "~" = c("anoANO", "ãñõÃÑÕ"),
  c = c("csCS", "çşÇŞ"), v = c("censrzCENSRZ", "čěňšřžČĚŇŠŘŽ")
)
.tex_letters <- c(ss = "ß", o = "ø", O = "Ø", aa = "å", AA = "Å", ae = "æ", AE = "Æ", l = "ł", L = "Ł", R = "R")
.tex_markup <- list(
  emph = c("_", "_"), bold = c("*", "*"), strong = c("*", "*"), code = c("‘", "’"), pkg = c("‘", "’"),
  sQuote = c("‘", "’"), dQuote = c("“", "”"), url = c("<", ">"), proglang = c("", "")
)

.plain_text <- function(text) {
  if (is.null(text)) return(NULL)
  accented <- gregexpr("\\\\([\"'`^~]([A-Za-z]|\\{[A-Za-z]\\})|[cv]\\{[A-Za-z]\\})", text)
  join <- function(code) {
    accent <- .tex_accents[[substr(code, 2L, 2L)]]
    chartr(accent[[1L]], accent[[2L]], gsub("[{}]", "", substring(code, 3L)))
  }
  regmatches(text, accented) <- lapply(regmatches(text, accented), vapply, join, "")
  for (name in names(.tex_letters)) text <- gsub(paste0("\\\\", name, "\\b"), .tex_letters[[name]], text)
  # From the inside out: known markup, and braces that only group. Other commands stay as they are.
  repeat {
    before <- text
    for (name in names(.tex_markup)) {
      text <- gsub(paste0("\\\\", name, "\\{([^{}]*)\\}"), paste(.tex_markup[[name]], collapse = "\\1"), text)
    }
    text <- gsub("\\\\[A-Za-z]+\\{(*SKIP)(*FAIL)|\\{([^{}]*)\\}", "\\1", text, perl = TRUE)
    if (identical(text, before)) return(gsub("-{2,3}", "-", text))
  }
}

# As in "Lovelace AK, Picard J".
.short_names <- function(persons) {
  short <- function(own) {
    given <- .plain_text(own$given)
    if (is.null(own$family)) return(paste(given, collapse = " "))
    paste(c(.plain_text(own$family), if (!is.null(given)) paste(substr(given, 1L, 1L), collapse = "")), collapse = " ")
  }
  if (length(persons) > 0L) toString(vapply(unclass(persons), short, ""))
}

.sentence_of <- function(...) {
  text <- paste(c(...), collapse = ", ")
  if (nzchar(text)) paste0(text, if (!grepl("[.?!]$", text)) ".")
}

.reference_text <- function(entry) {
  type <- attr(entry, "bibtype")
  field <- function(name, before = "", after = "") {
    if (!is.null(entry[[name]])) paste0(before, .plain_text(entry[[name]]), after)
  }
  words <- function(...) if (length(c(...)) > 0L) paste(c(...), collapse = " ")
  editors <- words(.short_names(entry$editor), c("(ed.)", "(eds.)")[min(length(entry$editor), 2L)])
  quoted <- if (!is.null(entry$title)) paste0("“", .sentence_of(field("title")), "”")
  stressed <- field("title", "_", "_")
  series <- words(field("volume", "volume "), field("number", "number "), field("series", "series "))
  edition <- field("edition", after = " edition")
  in_book <- function(...) {
    c(quoted, words("In", .sentence_of(editors, field("booktitle", "_", "_"), series, ..., edition, field("pages"))))
  }
  from <- function(...) .sentence_of(..., field("address"))
  thesis <- function(kind) c(.sentence_of(stressed), from(field("type") %||% kind, field("school")))
  issue <- paste0(field("volume", "*", "*"), field("number", "(", ")"))
  details <- switch(type,
    Article = c(quoted, .sentence_of(field("journal", "_", "_"), issue, field("pages"))),
    Book = c(.sentence_of(stressed, series, edition), from(field("publisher"))),
    InBook = c(in_book(field("chapter", "chapter ")), from(field("publisher"))),
    InCollection = c(in_book(), from(field("publisher"))),
    InProceedings = c(in_book(), from(field("organization"))),
    Manual = c(.sentence_of(stressed, series, edition), from(field("organization"))),
    MastersThesis = thesis("Master's thesis"),
    PhdThesis = thesis("Ph.D. thesis"),
    Misc = c(quoted, .sentence_of(field("howpublished"))),
    Proceedings = c(.sentence_of(stressed, series), from(field("organization"))),
    TechReport = c(quoted, from(words(field("type") %||% "Technical Report", field("number")), field("institution"))),
    Unpublished = quoted,
    return(paste("bibtype", type, "not implemented"))
  )
  is_book <- type %in% c("Book", "InBook", "InCollection", "InProceedings", "Manual", "Proceedings")
  links <- .sentence_of(
    if (is_book) field("isbn", "ISBN "), if (type %in% c("Article", "Proceedings")) field("issn", "ISSN "),
    sprintf("doi:%1$s <https://doi.org/%1$s>", entry$doi), field("note"), field("eprint"), sprintf("<%s>", entry$url)
  )
  authors <- if (type == "Proceedings") editors %||% "Anonymous (ed.)" else .short_names(entry$author) %||% editors
  words(authors, paste0("(", field("year") %||% "????", ")."), details, links)
}

.wrapped <- function(text, ...) if (length(text) > 0L) paste(strwrap(text, ...), collapse = "\n")

.citation_text <- function(entry, with_bibtex, has_outer_header) {
  indent <- if (has_outer_header || !is.null(attr(entry, "header"))) "  " else ""
  text <- .wrapped(attr(entry, "textVersion") %||% .reference_text(entry), prefix = indent)
  bibtex <- c("A BibTeX entry for LaTeX users is", paste0("  ", .bibtex_lines(entry), collapse = "\n"))
  parts <- c(.wrapped(attr(entry, "header")), text, if (with_bibtex) bibtex, .wrapped(attr(entry, "footer")))
  paste(parts, collapse = "\n\n")
}

.entry_call <- function(entry) .call_lines(c(attributes(entry)[.entry_attributes], entry), "bibentry")

.entry_style <- function(style) {
  styles <- c("text", "Bibtex", "citation", "html", "latex", "textVersion", "R")
  styles[[match(match.arg(tolower(style), tolower(styles)), tolower(styles))]]
}

#' Entries as text, BibTeX or R code.
#' Differs from R: the styles `"html"` and `"latex"`, other bibliography styles and `macros` are refused.
format.bibentry <- function(x, style = "text", .bibstyle = NULL,
                            citation.bibtex.max = getOption("citation.bibtex.max", 1),
                            bibtex = length(x) <= citation.bibtex.max, sort = FALSE, macros = NULL, ...,
                            collapse = FALSE) {
  .refuse_other_bibstyle(.bibstyle)
  if (!is.null(macros)) stop("raot does not support Rd macros in a bibliography")
  entries <- unclass(if (sort) sort.bibentry(x) else x)
  each <- function(describe, ...) vapply(entries, function(own) paste(describe(own, ...), collapse = "\n"), "")
  advice <- paste("To see these entries in BibTeX format, use 'print(<citation>, bibtex=TRUE)', 'toBibtex(.)',",
                  "or set 'options(citation.bibtex.max=999)'.")
  switch(.entry_style(style),
    text = each(function(own) strwrap(.reference_text(own))),
    Bibtex = each(.bibtex_lines),
    textVersion = each(attr, "textVersion"),
    R = if (collapse) paste(.joined_calls(lapply(entries, .entry_call)), collapse = "\n") else each(.entry_call),
    citation = c(
      .wrapped(attr(x, "mheader")) %||% "", each(.citation_text, bibtex, !is.null(attr(x, "mheader"))),
      paste(c(.wrapped(attr(x, "mfooter")), if (!bibtex && missing(bibtex)) .wrapped(advice)), collapse = "\n\n")
    ),
    stop("raot does not support the style \"", style, "\" of a bibliography")
  )
}

print.bibentry <- function(x, style = "text", .bibstyle = NULL, ...) {
  texts <- format.bibentry(x, style, .bibstyle, ..., collapse = TRUE)
  margin <- if (.entry_style(style) == "citation") "\n"
  if (length(x) > 0L) cat(margin, paste(texts[nzchar(texts)], collapse = "\n\n"), "\n", margin, sep = "")
  invisible(x)
}

format.citation <- function(x, style = "citation", ...) format.bibentry(x, style, ...)

print.citation <- function(x, style = "citation", ...) print.bibentry(x, style, ...)
