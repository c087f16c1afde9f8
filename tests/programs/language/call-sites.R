# A call site remembers what it found. Each case runs one site again after the answer has changed.
invisible(compiler::enableJIT(0)) # Byte code ignores an operator that is bound later.
show <- function(...) cat(..., "\n")

# Callees
twice <- function(x) c(length(x), nchar(x))
for (turn in 1:4) {
  show(twice("abc"))
  if (turn == 1) assign(paste0("len", "gth"), function(x) -1L, envir = globalenv())
  if (turn == 2) environment(twice) <- list2env(list(nchar = function(x) 0L), parent = globalenv())
  if (turn == 3) rm(list = paste0("len", "gth"), envir = globalenv())
}
through <- function(f, x) f(x, 2)
for (f in list(max, function(a, b) a - b, rep, max, "none")) show(tryCatch(through(f, 5), error = conditionMessage))
hidden <- function(name) {
  for (turn in 1:2) {
    show(abs(-2), turn + 1, c(7, 8)[turn])
    assign(name, function(...) "mine")
  }
}
for (name in c("abs", "[", "+", "unrelated")) hidden(name)
change <- function(name) {
  x <- list(a = c(1, 2))
  for (turn in 1:2) {
    x$a[turn] <- 0
    assign(name, function(x, ..., value) list(a = "replaced"))
  }
  show(unlist(x))
}
for (name in c("[<-", "$<-", "[[<-")) change(name)

# Matching
formals_of <- function(first, second = 2, ..., last = first * 10) show(first, second, names(list(...)), ...length(), last)
pass <- function(...) formals_of(...)
pass(1)
pass(second = 5, 1, 3, last = 4)
pass(sec = 5, 1, la = 4)
pass(1, 2, 3, s = 4, secondary = 5)
do.call(pass, as.list(1:16))
do.call(pass, c(as.list(1:40), last = 0))
formals_of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, last = 18)
both <- function(...) formals_of(..., 9, ...)
both(1, 2)
both(1, 2, 3, 4, 5, 6, 7, 8)
show(tryCatch(pass(first = 1, first = 2), error = conditionMessage))
show(tryCatch((function(a) a)(1, b = 2), error = conditionMessage))
joined <- function(...) paste(..., sep = "-")
show(joined(1, 2), joined(collapse = "+", 1:2, "a"), do.call(joined, as.list(1:20)))
latin <- function(...) (function(`é` = 0, z = 0) c(`é`, z))(...)
show(do.call(latin, setNames(list(1, 2), c("z", iconv("é", "UTF-8", "latin1")))))

# Promises and `missing`
late <- function(a, b) { force(b); a }
v <- 1
show(late(v, v <- 2))
absent <- function(x, y = 1) { before <- c(missing(x), missing(y)); y <- 2; c(before, missing(y)) }
outer_absent <- function(p, q = 3) absent(p, q)
for (turn in 1:2) show(absent(), absent(1, 2), outer_absent(), outer_absent(1, 2))
forced <- function(x) { x; deparse(substitute(x)) }
show(forced(v), forced(v + 1))

# Lists of one site share their names, until one is changed.
record <- function(a) list(a = a, 2, b = NULL)
first <- record(1)
names(first)[1] <- "z"
attr(first, "note") <- TRUE
show(names(first), names(record(2)), names(attributes(record(3))))

# Methods
speak <- function(x) UseMethod("speak")
speak.default <- function(x) "default"
speak.dog <- function(x) "global"
dog <- structure(list(n = 1), class = c("puppy", "dog"))
ask <- function(place) {
  if (!is.null(place)) assign(paste0("speak.", "dog"), function(x) "local", envir = place)
  speak(dog)
}
show(ask(NULL))
speak.dog <- function(x) "redefined"
show(ask(NULL))
speak.dog <- 1
show(ask(NULL))
assign(paste0("speak.", "puppy"), function(x) paste("puppy", NextMethod()))
show(ask(NULL))
inner <- function() { assign(paste0("speak.", "dog"), function(x) "inner"); speak(dog) }
show(inner(), ask(NULL))
for (turn in 1:2) {
  show(dog$n, format(as.Date("2020-01-02")))
  assign(paste0("$.", "dog"), function(x, name) "by method")
  assign(paste0("format.", "Date"), function(x, ...) "my date")
}

# Functionals reuse a promise and a call, unless the function keeps them.
show(mapply(function(a, b) paste(deparse(substitute(a)), deparse(sys.call()[[3]])), 1:3, 4:6))
getters <- lapply(1:3, function(i) function() i)
show(vapply(getters, function(get) get(), 1L))
