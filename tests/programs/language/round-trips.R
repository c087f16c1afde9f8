# Random code is the same, but for parentheses, after it is deparsed and parsed. Random values are too.
set.seed(3)
one_of <- function(choices) choices[[sample.int(length(choices), 1)]]
leaves <- list(quote(x), quote(`a b`), quote(`if`), quote(..1), 1, 2.5, 1e-20, 7L, TRUE, NA, NA_real_, NULL, "a\n\"\\", "\u00e9")
binary <- c("+", "-", "*", "/", "^", "%%", "%in%", ":", "<", "==", "&", "&&", "|", "||", "~", "<-", "<<-")
random_code <- function(depth) {
  part <- function() random_code(depth - 1)
  if (depth == 0 || runif(1) < 0.15) {
    return(one_of(leaves))
  }
  switch(sample.int(10, 1),
    call(one_of(c("-", "!", "~")), part()),
    call(one_of(c("[", "[[")), part(), part()),
    call("$", part(), quote(field)),
    call("f", part(), `odd name` = part()),
    call("if", part(), part(), part()),
    call("{", part(), part()),
    call(one_of(binary), part(), part()),
    call(one_of(binary), part(), part()),
    call(one_of(binary), part(), part()),
    call("while", part(), part())
  )
}
bare <- function(code) {
  if (!is.call(code)) code else if (identical(code[[1]], quote(`(`))) bare(code[[2]]) else as.call(lapply(code, bare))
}
survives <- function(code, width) {
  text <- deparse(code, width.cutoff = width, backtick = TRUE)
  tryCatch(identical(bare(parse(text = text, keep.source = FALSE)[[1]]), code), error = function(e) FALSE)
}
codes <- replicate(600, random_code(3), simplify = FALSE)
is_kept <- vapply(codes, survives, NA, 20L) & vapply(codes, survives, NA, 500L)
table(is_kept)

random_value <- function(depth) {
  count <- sample(0:3, 1)
  pool <- one_of(list(c(TRUE, NA), c(-3L, 4L, 5L, NA), c(rnorm(2), 1e-300, -Inf, NaN, NA), c("", "a'b", "\t", NA)))
  x <- if (depth > 0 && runif(1) < 0.5) lapply(seq_len(count), function(i) random_value(depth - 1)) else sample(pool, count, TRUE)
  if (count > 0 && runif(1) < 0.3) names(x) <- c("first", sample(c("a", "b c", "", "NULL"), count - 1, TRUE))
  if (runif(1) < 0.2) attr(x, "unit") <- matrix(1:2)
  x
}
is_restored <- function(x) identical(eval(parse(text = deparse(x, control = "exact"))), x)
table(replicate(400, is_restored(random_value(2))))
