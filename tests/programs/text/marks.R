# Strings under each mark of an encoding: their bytes, their marks and what they equal.
show <- function(code) {
  result <- tryCatch(suppressWarnings(code), error = function(e) NULL)
  if (is.character(result)) {
    result <- paste(Encoding(result), vapply(result, function(text) paste(charToRaw(text), collapse = ""), ""))
  }
  cat(deparse(substitute(code))[[1]], ":", if (is.null(result)) "error" else result, "\n")
}
marked <- function(text, encoding) `Encoding<-`(text, encoding)
utf8 <- "café"
latin1 <- marked("caf\xe9", "latin1")
file <- tempfile()
for (x in list(latin1, marked(utf8, "bytes"), marked(utf8, "unknown"), "caf\xe9", marked("caf\xe9", "UTF-8"))) {
  show(x)
  show(c(x == utf8, x != utf8, identical(x, utf8), x %in% utf8, anyDuplicated(list(x, utf8))))
  show(unique(c(x, utf8, x)))
  show(c(nchar(x, "bytes"), nchar(x, allowNA = TRUE), validUTF8(x), validEnc(x), utf8ToInt(x)))
  show(substr(x, 2, 4))
  show(strrep(x, 2))
  show(enc2utf8(x))
  show(sub("z", "k", x))
  show(charToRaw(sub("c", "k", x, useBytes = TRUE)))
  show(grepl("c", x, perl = TRUE))
  show(iconv(x, "latin1", "UTF-8"))
  show(iconv(x, "UTF-8", "latin1"))
  show(writeBin(x, raw(), useBytes = TRUE))
  show(tail(serialize(x, NULL), 13))
  print(x)
  writeLines(x, file)
  show(readBin(file, "raw", 9))
  writeLines(x, file, useBytes = TRUE)
  show(readBin(file, "raw", 9))
}
for (x in list(latin1, marked(utf8, "bytes"), marked("caf\xe9", "UTF-8"))) {
  show(paste(x, utf8))
  show(unserialize(serialize(x, NULL)))
  show(toupper(x))
  show(`substr<-`(x, 1, 1, "k")[validEnc(x)])
  show(regmatches(x, regexpr("f.", x, useBytes = !validEnc(x))))
}
cat(marked(utf8, "bytes"), deparse(marked(utf8, "bytes")), format(marked(utf8, "bytes")), latin1, "\n")
show(marked("\x80 \x93a\x94", "latin1") == "€ “a”")
show(rawToChar(charToRaw(utf8)))
show(paste0("caf\xc3", "\xa9") == utf8)
show(charToRaw(rawToChar(as.raw(c(0xf4, 0x8f, 0xbe, 0x80)))))

# Equal text under other marks is one name, one level and one key, in typed code too.
values <- new.env()
assign(latin1, 1, values)
print(list(get(utf8, values), c(café = 2)[latin1], list(café = 3)[[latin1]], as.name(latin1) == quote(café)))
print(table(c(latin1, utf8, "tea")))
count <- function(words) {
  n <- 0
  for (word in words) n <- n + (word == "café") + switch(word, café = 10, 0)
  n
}
print(count(rep(c(utf8, latin1, "tea", marked(utf8, "unknown")), 500)))

writeBin(charToRaw("name\ncaf\xe9\n"), file)
show(readLines(file, encoding = "latin1"))
show(readLines(file, encoding = "UTF-8"))
show(read.csv(file, encoding = "latin1")$name)
show(scan(file, "", encoding = "latin1", quiet = TRUE))
show(parse(text = "1 # caf\xe9")[[1]])

for (to in c("latin1", "ISO-8859-1", "CP1252", "utf-8", "", "CP850", "IBM037", "ASCII//IGNORE", "nonesuch")) {
  show(iconv(utf8, "UTF-8", to))
}
show(iconv(utf8, "UTF-8", "UTF-8", mark = FALSE))
show(iconv("Łódź — Привет ½", "UTF-8", "ASCII//TRANSLIT"))
show(iconv("日本a", "UTF-8", "ISO-2022-JP"))
show(iconv("+AOk-", "UTF-7", "UTF-8"))
show(all(c("CP437", "EUC-TW", "MACINTOSH") %in% iconvlist()))
for (encoding in c("CP852", "UTF-16", "GB18030")) {
  lines <- rep(c("Łódź", "żółw"), 20000)
  connection <- file(file, "w", encoding = encoding)
  writeLines(lines, connection)
  close(connection)
  connection <- file(file, "r", encoding = encoding)
  cat(encoding, file.size(file), identical(readLines(connection), lines), "\n")
  close(connection)
}

text <- strrep("aé", 20000)
print(table(substring(text, 1:39999, 2:40000)))
print(substring("aéb€c", c(4, 2, 2, 9, 0), c(5, 3, 1, 9, 1)))

print(regmatches(c(NA, "ba", NA), regexpr("a", c("a", "ba", "c"))))
str(regmatches(c(NA, "ba", NA), gregexpr("a", c("aa", "ba", "c")), invert = NA))
print(sort(c("ω", "Я", "ё", "е", "ж", "α", "Z", "ß", "st", "ss", "한", "あ", "ア", "中", "ǆ", "dz", "١", "2", "€", "_")))
caught <- function(code) tryCatch(code, warning = conditionMessage)
print(caught(grepl("^(a+)+$", c("b", paste0(strrep("a", 50), "b")), perl = TRUE)))
print(caught(grepl("\\x{100}", "a", perl = TRUE)))
print(sub("(?|(a)|(b))(*COMMIT)c", "<\\1>", c("bc", "abc"), perl = TRUE))
print(grepl("\\xe3", "é", perl = TRUE, useBytes = TRUE, ignore.case = TRUE))
print(strsplit("aé,ü b", "(?<=\\xa9),|\\xbc\\K ", perl = TRUE, useBytes = TRUE))
print(gsub("(\\C)(\\xa9)", "<\\1\\2>", "üéaé", perl = TRUE, useBytes = TRUE))
print(URLencode(latin1))

# Which results keep a mark.
marks <- function(code) {
  of <- function(x) paste(Encoding(eval(code, list(x = x))), collapse = "+")
  cat(deparse(code), vapply(list(utf8, marked(utf8, "unknown"), latin1), of, ""), "\n")
}
folder <- tempfile()
dir.create(folder)
writeLines(utf8, file.path(folder, utf8))
invisible(lapply(alist(
  format(x), formatC(x), sprintf("%s", x), toupper(x), strtrim(x, 4), encodeString(x), deparse(x), make.names(x),
  make.unique(c(x, x)), sub("c", "k", x, fixed = TRUE), sub("c", "k", x, useBytes = TRUE), basename(x), path.expand(x),
  strsplit(x, "a", fixed = TRUE)[[1]], list.files(folder), readChar(file.path(folder, x), 4), format(Sys.Date(), x),
  system(paste("echo", x), intern = TRUE), scan(text = x, what = "", quiet = TRUE),
  tryCatch(stop(x), error = conditionMessage)
), marks))
bytes <- marked(utf8, "bytes")
for (code in alist(bytes < "a", bytes <= bytes, order(c(bytes, "a")), max(bytes, "a"), pmin(bytes, "a"))) show(eval(code))
print(order(c("don’t", "don't z", "don‘t", "“a", "\"b", "”a", "don(")))
