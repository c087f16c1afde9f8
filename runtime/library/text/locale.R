# The locale. Text is always UTF-8 and words are English; only the order of strings can change.

.locale_categories <- c(
  "LC_CTYPE", "LC_NUMERIC", "LC_TIME", "LC_COLLATE", "LC_MONETARY", "LC_MESSAGES", "LC_PAPER", "LC_NAME", "LC_ADDRESS",
  "LC_TELEPHONE", "LC_MEASUREMENT", "LC_IDENTIFICATION"
)

# The categories that R leaves as "C" whatever the environment says.
.plain_categories <- c("LC_NUMERIC", "LC_NAME", "LC_ADDRESS", "LC_TELEPHONE", "LC_IDENTIFICATION")

.chosen_locales <- new.env()

.inherited_locale <- function(category) {
  names <- Sys.getenv(c("LC_ALL", category, "LANG"), names = FALSE)
  name <- c(names[nzchar(names)], "C")[[1L]]
  if (category %in% .plain_categories || !.is_installed_locale(name)) "C" else name
}

#' The name of the locale, for one category or for all.
Sys.getlocale <- function(category = "LC_ALL") {
  if (category == "LC_ALL") {
    names <- vapply(.locale_categories, Sys.getlocale, "")
    return(if (all(names == "C")) "C" else paste0(.locale_categories, "=", names, collapse = ";"))
  }
  if (!category %in% .locale_categories) stop("invalid 'category' argument")
  get0(category, .chosen_locales, inherits = FALSE, ifnotfound = .inherited_locale(category))
}

#' Chooses a locale.
#' Differs from R: a choice that would change the encoding or the language is not supported.
Sys.setlocale <- function(category = "LC_ALL", locale = "") {
  if (!category %in% c("LC_ALL", .locale_categories)) stop("invalid 'category' argument")
  if (!.is_installed_locale(locale)) {
    warning("OS reports request to set locale to \"", locale, "\" cannot be honored")
    return("")
  }
  changed <- if (category == "LC_ALL") c("LC_COLLATE", "LC_CTYPE", "LC_MONETARY", "LC_TIME") else category
  names <- if (nzchar(locale)) rep(locale, length(changed)) else vapply(changed, .inherited_locale, "")
  if (nzchar(locale) && !all(vapply(changed, .is_supported_locale, NA, locale))) {
    stop("raot does not support setting ", category, " to \"", locale, "\"; LC_COLLATE alone can be set to any locale")
  }
  names[names == "POSIX"] <- "C"
  if ("LC_COLLATE" %in% changed) .set_collation(names[[1L]])
  for (i in seq_along(changed)) assign(changed[[i]], names[[i]], envir = .chosen_locales)
  Sys.getlocale(category)
}

.is_supported_locale <- function(category, locale) {
  switch(category,
    LC_CTYPE = endsWith(tolower(locale), ".utf-8") || endsWith(locale, ".utf8"),
    LC_COLLATE = TRUE,
    locale %in% c("C", "POSIX") || startsWith(locale, "C.") || startsWith(locale, "en_")
  )
}

#' Describes the character encoding, which is always UTF-8.
l10n_info <- function() list(MBCS = TRUE, `UTF-8` = TRUE, `Latin-1` = FALSE, codeset = "UTF-8")

#' Tells for each character of a string, or each code point, whether it is in a class such as "alpha".
charClass <- function(x, class) {
  known <- c(
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "xdigit"
  )
  if (!class %in% known) stop("character class \"", class, "\" is invalid")
  if (is.character(x) && length(x) != 1L) stop("argument 'x' must be a length-1 character vector")
  grepl(paste0("[[:", class, ":]]"), intToUtf8(if (is.character(x)) utf8ToInt(x) else x, multiple = TRUE))
}

#' Reports the strings that are not ASCII, with their bytes shown.
showNonASCII <- function(x) {
  shown <- iconv(x, "latin1", "ASCII", sub = "byte")
  foreign <- which(is.na(shown) | shown != x)
  if (length(foreign) > 0L) message(paste0(foreign, ": ", shown[foreign], collapse = "\n"))
  invisible(x[foreign])
}
