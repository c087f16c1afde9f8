# The tokens and constructs of parsed code, with R's numbering.
brief <- function(code) {
  data <- getParseData(parse(text = code, keep.source = TRUE))
  cat(deparse(code), paste0(data$id, "^", data$parent, ":", data$token), fill = 120)
}
for (code in c(
  "x <- f(a, b = 1, NULL) + 2 # c\ny", "function(x, y = 2) {x; y\n z}", "if (a) b else c\nfor (i in x) y\nwhile (a) b",
  "# a\nx[1, ]; x[[2]]; a$b(); p::q(); -a^b; s@t", "x = 1\n\n# top\ny |> g(z = _)", "f(\na,\n\nb # c\n)\nz",
  "{\n if (a) b\n\n # c\n d\n if (a) b\n else e\n if (a) if (b) c\n\n d\n}", "{;a;;}", "{a;\nb;\n}", "a ? b = c",
  "f('a' = 1, NULL = 2, b = )", "\\(x) !x %in% 1:2 -> y", "repeat {break; next}", "#line 3 \"a\"\nx ~ 0x1FL ** 1e-3i", ""
)) brief(code)

code <- parse(text = c("f <- function(x) {", "\tx + 'é", "' # one", "}", "r\"-(a)\")-\""), keep.source = TRUE)
data <- getParseData(code)
data
getParseText(data, data$id[!data$terminal])
getParseData(code, includeText = TRUE)$text[1:6]
names(getParseData(code, includeText = FALSE))
identical(getParseData(eval(code[[1]])), data)
getParseData(parse(text = "1", keep.source = FALSE))
long <- getParseData(parse(text = sQuote(strrep("a", 1200), FALSE), keep.source = TRUE))
long$text
nchar(getParseText(long, 1))
