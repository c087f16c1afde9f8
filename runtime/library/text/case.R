# Changes of letter case.

#' Translates to lower case, or to upper case.
casefold <- function(x, upper = FALSE) if (upper) toupper(x) else tolower(x)

# Words that a title has in lower case, except at its start.
.minor_words <- c(
  "a", "an", "and", "are", "as", "at", "be", "but", "by", "en", "for", "from", "if", "in", "into", "is", "nor", "not",
  "of", "on", "or", "per", "so", "than", "that", "the", "to", "v", "v.", "via", "vs", "vs.", "with"
)

# Words that a title has as they were written.
.unchanged_words <- c(
  "above", "after", "aka", "all", "along", "also", "among", "any", "both", "can", "few", "ggplot2", "i.e.", "it", "jar",
  "less", "log", "many", "may", "more", "over", "some", "their", "then", "this", "under", "until", "using", "when",
  "where", "which", "will", "without", "xls", "xlsx", "yet", "you", "your"
)

#' Capitalises the principal words of English titles.
toTitleCase <- function(text) {
  if (!is.character(text)) stop("'text' must be a character vector")
  vapply(text, .title_case, "", USE.NAMES = FALSE)
}

.title_case <- function(title) {
  if (is.na(title) || !nzchar(title)) {
    return(title)
  }
  words <- regmatches(title, gregexpr("[-/() \"\n\t]|[^-/() \"\n\t]+", title))[[1L]]
  before <- function(by) c(character(by), words)[seq_along(words)]
  opens_clause <- before(1L) %in% c("", "\"") | (before(1L) == " " & grepl("[-:]$", before(2L)))
  minor <- tolower(words) %in% .minor_words & !opens_clause
  unchanged <- words %in% .unchanged_words | nchar(words) == 1L | grepl("^'.*'$|[[:alpha:]].*[[:upper:]]", words)
  raised <- !minor & !unchanged
  initial <- 1L + grepl("^['`]..", words[raised])
  words[raised] <- paste0(toupper(substr(words[raised], 1L, initial)), tolower(substring(words[raised], initial + 1L)))
  words[minor] <- tolower(words[minor])
  paste(words, collapse = "")
}
