# Measuring, cutting and changing strings.

# Prints each expression's value, or its warnings and error.
show <- function(...) {
  for (i in seq_len(...length())) {
    withCallingHandlers(
      tryCatch(dput(...elt(i)), error = function(e) cat("error:", conditionMessage(e), "\n")),
      warning = function(w) {
        cat("warning:", conditionMessage(w), "\n")
        invokeRestart("muffleWarning")
      }
    )
  }
}

s <- c(first = "Grüße aus Köln", none = NA, empty = "", wide = "中文 ok")
show(nchar(s), nchar(s, "bytes"), nchar(s, "width"), nchar(NA), nchar(NA, keepNA = FALSE), nchar(c(100, 1e5, 0.25)))
show(nchar(matrix(c("a", "bb"), 1, dimnames = list("r", NULL))), nchar(list("ab", 1:3)), nchar(quote(name)), nchar(NULL))
show(nchar(factor("a")), nchar("a", "size"), nchar("\xff"), nchar("\xff", allowNA = TRUE), nchar("\xff", "bytes"))
show(nzchar(s), nzchar(s, keepNA = TRUE), startsWith(s, "G"), endsWith("abc", c("c", "bc", "b", NA, "")), startsWith(1, "a"))
show(substr(s, 3, 5), substr("abcdef", 0, 2), substr("abc", 3, 2), substr("abc", 2, 99), substr("abc", NA, 1), substr(12345, 2, 3))
show(substring("äbcdef", 1:3, 4:6), substring(c(a = "abc"), 2), substring(c(a = "abc"), 1:2), substring(character(), 1:2))
show(substr("a", integer(), 1), substr(factor(c("xy", "zw")), 2, 2), substr(as.Date("2024-03-01"), 1, 4))
overwrite <- function(x, from, to, by) `substr<-`(x, from, to, by)
show(overwrite(s, 2, 4, "ÄÖ"), overwrite("abc", 0, 9, "WXYZ"), overwrite("abc", 5, 9, "W"), overwrite("abc", 1, 2, NA_character_))
x <- c("one", "three")
substring(x, 2) <- c("..", "+++")
show(x, toupper(s), tolower("ÀÉÎ Σ"), casefold("Ab", upper = TRUE), toupper(NA), toupper(matrix(c("a", "b"), 1)))
show(chartr("a-cü", "A-Cu", s), chartr("aa", "xy", "banana"), chartr("abc", "x", "a"), chartr("c-a", "xyz", "a"))
show(trimws(c(a = " \tx y\n", NA)), trimws(" x ", "l"), trimws(" x ", "right"), trimws("--x-", whitespace = "-"), trimws(NULL))
show(trimws("\u00a0x ", whitespace = "[\\h\\v]"), strtrim(s, 3), strtrim(c("abc", "def"), 1:2), strtrim("a", -1))
show(strrep("ab", 0:2), strrep(c(a = "x", b = NA), 2), strrep("a", NA), strrep("a", -1))
show(strtoi(c("010", "0x1F", "", " 7", "7 ", "-3", "99999999999", NA)), strtoi("010", 10), strtoi(c("z", "Z1"), 36))
show(strtoi(c("101", "102"), 2), strtoi("ff", 16L), strtoi("1", 1))
show(utf8ToInt("aß€😀"), utf8ToInt(""), utf8ToInt(NA_character_), utf8ToInt(c("a", "b")), utf8ToInt("\xff"))
show(intToUtf8(c(72, 0, 228)), intToUtf8(c(97, 0, NA), TRUE), intToUtf8(NULL), intToUtf8(0xD800))
show(intToUtf8(c(0xD83D, 0xDE00), allow_surrogate_pairs = TRUE), charToRaw("aé"), charToRaw(1), rawToChar(as.raw(c(97, 0))))
show(rawToChar(as.raw(c(97, 0, 98))), rawToChar(as.raw(65:67), TRUE), charToRaw(rawToChar(as.raw(c(255, 97)))))
show(rawToBits(as.raw(5)), intToBits(-2)[1:4], packBits(intToBits(c(5, -7)), "integer"), packBits(rep(c(TRUE, FALSE), 4)))
show(rawShift(as.raw(c(1, 129)), 1), rawShift(as.raw(129), -7), packBits(numToBits(-1.5), "double"), packBits(TRUE))
show(sQuote(c("a", NA)), dQuote("a", FALSE), sQuote("a", "TeX"), sQuote(character()))
show(shQuote("a b"), shQuote(c("it's $5", "c")), shQuote("it's", "csh"), shQuote("a\"b", "cmd"))
show(URLencode(c("a b/é?x=1&y=[%]", "a%20b c")), URLencode("a b/~_.-!", reserved = TRUE), URLdecode("a%20%c3%a9+"))
show(tools::toTitleCase(c("the quick brown fox of the lazy dog: a tale", "using R and iPhone in \"quoted text\" it is", NA)))
show(tools::toTitleCase(c("hello_world foo/bar (the baz) o'neil", "HELLO THE World OF x", "well-the end - the start")))
