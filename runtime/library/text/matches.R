# Working with the positions that regexpr and its kin find.

#' Replaces the matched parts of strings, or the parts between them.
`regmatches<-` <- function(x, m, invert = FALSE, value) {
  if (length(x) != length(m)) stop("\u2018x\u2019 and \u2018m\u2019 must have the same length")
  labels <- names(x)
  pieces <- regmatches(x, m, invert = NA)
  if (!is.list(m) && isFALSE(invert)) {
    matched <- which(lengths(pieces) == 3L)
    if (length(matched) > 0L && length(value) == 0L) stop("must have replacement values for matches")
    value <- rep_len(as.character(value), length(matched))
    if (anyNA(value)) stop("missing replacement values are not allowed")
    x[matched] <- vapply(seq_along(matched), function(i) .splice_pieces(pieces[[matched[[i]]]], value[[i]], FALSE), "")
    return(x)
  }
  value <- lapply(value, as.character)
  if (anyNA(value)) stop("missing replacement values are not allowed")
  if (length(value) == 0L) stop("missing replacement values are not allowed")
  value <- rep_len(value, length(x))
  result <- vapply(seq_along(x), function(i) .splice_pieces(pieces[[i]], value[[i]], invert), "")
  names(result) <- labels
  result
}

# `pieces` alternates between unmatched and matched text.
.splice_pieces <- function(pieces, replacements, invert) {
  if (anyNA(pieces)) {
    return(NA_character_)
  }
  replaced <- is.na(invert) | seq_along(pieces) %% 2L == invert
  if (any(replaced) && length(replacements) == 0L) {
    stop("must have replacement values for ", if (isFALSE(invert)) "matches" else "non-matches")
  }
  pieces[replaced] <- rep_len(replacements, sum(replaced))
  paste(pieces, collapse = "")
}

#' Collects the groups of a pattern in a data frame with the columns of `proto`.
strcapture <- function(pattern, x, proto, perl = FALSE, useBytes = FALSE) {
  groups <- regmatches(x, regexec(pattern, x, perl = perl, useBytes = useBytes))
  if (!all(lengths(groups) %in% c(0L, length(proto) + 1L))) {
    stop("The number of captures in 'pattern' != 'length(proto)'")
  }
  columns <- lapply(seq_along(proto), function(j) {
    .text_as_class(vapply(groups, function(found) found[j + 1L], "", USE.NAMES = FALSE), class(proto[[j]])[[1L]])
  })
  names(columns) <- names(proto)
  as.data.frame(columns, optional = TRUE, stringsAsFactors = FALSE)
}

#' Translates a file name pattern with `*` and `?` to a regular expression.
glob2rx <- function(pattern, trim.head = FALSE, trim.tail = TRUE) {
  escaped <- gsub("([.([{])", "\\\\\\1", pattern)
  regex <- paste0("^", chartr("?", ".", gsub("*", ".*", escaped, fixed = TRUE)), "$")
  if (trim.tail) regex <- sub("[.][*][$]$", "", regex)
  if (trim.head) regex <- sub("^\\^[.][*]", "", regex)
  regex
}

#' Searches a raw vector for a pattern.
grepRaw <- function(pattern, x, offset = 1L, ignore.case = FALSE, value = FALSE, fixed = FALSE, all = FALSE,
                    invert = FALSE) {
  if (!is.raw(x)) x <- charToRaw(as.character(x))
  if (!is.raw(pattern)) pattern <- charToRaw(as.character(pattern))
  if (invert && !value) warning("argument 'invert = TRUE' will be ignored")
  spans <- .find_in_raw(pattern, x, offset, ignore.case, fixed, all)
  if (!value) {
    return(spans$start)
  }
  positions <- Map(function(start, length) start + seq_len(length) - 1L, spans$start, spans$length)
  if (invert) {
    x[!seq_along(x) %in% unlist(positions)]
  } else if (all) {
    lapply(positions, function(at) x[at])
  } else {
    x[unlist(positions)]
  }
}

#' Completes a string that starts exactly one of the targets.
char.expand <- function(input, target, nomatch = stop("no match")) {
  if (length(input) != 1L) stop("'input' must have length 1")
  if (!is.character(input) || !is.character(target)) stop("'input' and 'target' must be character vectors")
  position <- charmatch(input, target)
  if (is.na(position)) force(nomatch)
  target[position]
}
