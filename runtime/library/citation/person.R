# Persons: lists of records, each with the fields below.

.person_fields <- c("given", "family", "role", "email", "comment")

.as_persons <- function(records) structure(records, class = "person")

#' One person, or several if the arguments are lists.
person <- function(given = NULL, family = NULL, middle = NULL, email = NULL, role = NULL, comment = NULL,
                   first = NULL, last = NULL) {
  if (!is.null(given) && !is.null(first)) stop("use either 'given' or 'first', but not both")
  if (!is.null(family) && !is.null(last)) stop("use either 'family' or 'last', but not both")
  fields <- list(given = given %||% first, family = family %||% last, role = role, email = email, comment = comment,
                 middle = middle)
  fields <- lapply(fields, function(field) if (is.list(field)) field else list(field))
  record <- function(i) {
    own <- lapply(fields, function(field) field[[(i - 1L) %% length(field) + 1L]])
    own <- lapply(own, function(text) if (any(grepl("[^[:space:]]", text))) text)
    if (!is.null(own$middle)) own$given <- c(own$given, strsplit(own$middle, "[[:space:]]+")[[1L]])
    if (!is.null(own$role)) own["role"] <- list(.checked_roles(own$role))
    own[.person_fields]
  }
  .as_persons(Filter(function(own) any(lengths(own) > 0L), lapply(seq_len(max(lengths(fields))), record)))
}

# The MARC codes for relators, which the Library of Congress keeps.
.relator_codes <- unlist(strsplit(split = " ", fixed = TRUE, c(
  "abr acp act adi adp aft anl anm ann ant ape apl app aqt arc ard arr art asg asn ato att auc aud aui aus aut bdd",
  "bjd bkd bkp blw bnd bpd brd brl bsl cas ccp chr cli cll clr clt cmm cmp cmt cnd cng cns coe col com con cor cos",
  "cot cou cov cpc cpe cph cpl cpt cre crp crr crt csl csp cst ctb cte ctg ctr cts ctt cur cwt dbp dfd dfe dft dgg",
  "dgs dis dln dnc dnr dpc dpt drm drt dsr dst dtc dte dtm dto dub edc edm edt egr elg elt eng enj etr evp exp fac",
  "fds fld flm fmd fmk fmo fmp fnd fpy frg gis his hnr hst ill ilu ins inv isb itr ive ivr jud jug lbr lbt ldr led",
  "lee lel len let lgd lie lil lit lsa lse lso ltg lyr mcp mdc med mfp mfr mod mon mrb mrk msd mte mtk mus nrt opn",
  "org orm osp oth own pan pat pbd pbl pdr pfr pht plt pma pmn pop ppm ppt pra prc prd pre prf prg prm prn pro prp",
  "prs prt prv pta pte ptf pth ptt pup rbr rcd rce rcp rdd red ren res rev rpc rps rpt rpy rse rsg rsp rsr rst rth",
  "rtm sad sce scl scr sds sec sgd sgn sht sll sng spk spn spy srv std stg stl stm stn str tcd tch ths tld tlp trc",
  "trl tyd tyg uvp vac vdg wac wal wam wat wdc wde win wit wpr wst"
)))

.checked_roles <- function(roles) {
  is_code <- roles %in% .relator_codes
  if (!all(is_code)) warning("Invalid role specification: ", toString(sQuote(roles[!is_code])), ".", call. = FALSE)
  if (any(is_code)) roles[is_code]
}

`[.person` <- function(x, i) .as_persons(unclass(x)[i])

`[[.person` <- function(x, i) .as_persons(unclass(x)[i])

# A field of each record, or that of the only one.
.field_of_records <- function(records, read) if (length(records) == 1L) read(records[[1L]]) else lapply(records, read)

`$.person` <- function(x, name) .field_of_records(unclass(x), function(own) own[[name]])

`$<-.person` <- function(x, name, value) {
  name <- match.arg(name, .person_fields)
  values <- rep_len(if (is.list(value)) value else list(value), length(x))
  .as_persons(Map(function(own, new) replace(own, name, list(if (length(new) > 0L) new)), unclass(x), values))
}

c.person <- function(..., recursive = FALSE) {
  parts <- list(...)
  if (!all(vapply(parts, inherits, NA, "person"))) {
    warning("method is only applicable to ", sQuote("person"), " objects")
  }
  .as_persons(do.call(c, lapply(parts, unclass)))
}

#' Persons from the text that `format` makes of them.
as.person <- function(x) UseMethod("as.person")

as.person.default <- function(x) {
  if (inherits(x, "person")) return(x)
  x <- gsub("[[:space:]]+", " ", as.character(x))
  # Commas and "and" separate persons, except within brackets.
  separator <- "(?:\\([^)]*\\)|\\[[^]]*\\]|<[^>]*>)(*SKIP)(*FAIL)|,? and |, ?"
  texts <- trimws(unlist(strsplit(gsub(separator, "\n", x, perl = TRUE), "\n", fixed = TRUE)))
  do.call(c, c(list(person()), lapply(texts[nzchar(texts)], .person_from_text)))
}

.person_from_text <- function(text) {
  within <- function(pattern) if (grepl(pattern, text)) sub(paste0("^.*?", pattern, ".*$"), "\\1", text, perl = TRUE)
  items <- function(listed) if (!is.null(listed)) strsplit(listed, ", *")[[1L]]
  words <- strsplit(trimws(gsub("\\(.*\\)|\\[[^]]*\\]|<[^>]*>", "", text)), " +")[[1L]]
  is_particle <- tolower(words) %in% c("de", "del", "der", "den", "di", "du", "la", "le", "ten", "ter", "van", "von")
  is_family <- rev(cumprod(rev(is_particle | seq_along(words) == length(words))) == 1)
  comment <- within("\\((.*)\\)")
  text <- sub("\\(.*\\)", "", text)
  person(words[!is_family], paste(words[is_family], collapse = " "), email = items(within("<([^>]*)>")),
         role = items(within("\\[([^]]*)\\]")), comment = comment)
}

#' Joins persons.
personList <- function(...) do.call(c, list(...))

#' The same as `as.person`.
as.personList <- function(x) UseMethod("as.personList")

as.personList.default <- function(x) as.person(x)

format.person <- function(x, include = c("given", "family", "email", "role", "comment"),
                          braces = list(given = "", family = "", email = c("<", ">"), role = c("[", "]"),
                                        comment = c("(", ")")),
                          collapse = list(given = " ", family = " ", email = ", ", role = ", ", comment = ", "),
                          ..., style = c("text", "R")) {
  if (match.arg(style) == "R") return(.joined_calls(lapply(unclass(x), .call_lines, name = "person")))
  usual <- formals(format.person)
  braces <- modifyList(eval(usual$braces), as.list(braces))
  collapse <- modifyList(eval(usual$collapse), as.list(collapse))
  include <- match.arg(include, .person_fields, several.ok = TRUE)
  field_text <- function(field, own) {
    values <- own[[field]]
    if (length(values) == 0L) return(NULL)
    is_orcid <- names(values) %in% "ORCID" & grepl("^([0-9]{4}-){3}[0-9]{3}[0-9X]$", values)
    values[is_orcid] <- sprintf("<https://orcid.org/%s>", values[is_orcid])
    text <- if (is.character(collapse[[field]])) paste(values, collapse = collapse[[field]]) else values[[1L]]
    paste0(braces[[field]][[1L]], text, rep_len(braces[[field]], 2L)[[2L]])
  }
  vapply(unclass(x), function(own) paste(unlist(lapply(include, field_text, own)), collapse = " "), "")
}

as.character.person <- function(x, ...) format(x, ...)

print.person <- function(x, ...) {
  if (length(x) > 0L) print(format(x, ...))
  invisible(x)
}

toBibtex.person <- function(object, ...) .bibtex_names(object, c("family", "given"), list(family = c("", ",")))

# A name with one part is an institution's, which braces keep whole.
.bibtex_names <- function(persons, include, braces) {
  is_whole <- vapply(unclass(persons), function(own) is.null(own$given) || is.null(own$family), NA)
  names <- format(persons, include = include, braces = braces)
  paste(ifelse(is_whole, paste0("{", format(persons, include = include), "}"), names), collapse = " and ")
}

# The lines of `start`, `parts` with commas between them, and a closing bracket. Each part is some lines.
.bracketed_lines <- function(start, parts) {
  ends <- rep(c(",", ")"), c(length(parts) - 1L, 1L))
  lines <- unlist(Map(function(own, end) paste0(own, rep(c("", end), c(length(own) - 1L, 1L))), parts, ends))
  paste0(c(start, rep(strrep(" ", nchar(start)), length(lines) - 1L)), lines)
}

.joined_calls <- function(calls) {
  if (length(calls) == 0L) character() else if (length(calls) == 1L) calls[[1L]] else .bracketed_lines("c(", calls)
}

.call_lines <- function(fields, name) {
  argument <- function(label, value) {
    lines <- if (inherits(value, "person")) format(value, style = "R") else deparse1(value)
    paste0(c(paste(label, "= "), rep(strrep(" ", nchar(label) + 3L), length(lines) - 1L)), lines)
  }
  fields <- fields[lengths(fields) > 0L]
  .bracketed_lines(paste0(name, "("), Map(argument, names(fields), fields))
}
