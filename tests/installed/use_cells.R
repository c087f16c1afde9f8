library(cells)
inner <- function() { on.exit(cat("inner exits\n")); fail("this") }
outer <- function() { on.exit(cat("outer exits\n")); guarded(function() guarded(inner)) }
note <- function(w) { cat(conditionMessage(w), "\n"); invokeRestart("muffleWarning") }
tryCatch(withCallingHandlers(outer(), warning = note), error = identity)
guarded(function() "returned")
withRestarts(guarded(function() invokeRestart("out", 3)), out = identity)

call <- quote(f(x, y = 2))
with_first(call, 0); call
shared_tail()
x <- 0; y <- 0; pass_on <- function(z) mark(z); pass_on(x); x; y
short <- shortened(3L); short[4] <- "more"; short
pointer <- counter(); typeof(pointer); rm(pointer); invisible(gc())
repeatedly(function(i) seq_len(i), 10L)
tags(a = 1, 2, b = 3)
original <- c(a = 1, b = 2); doubled(original, "label"); original
tryCatch(doubled(NA_real_, ""), error = conditionMessage)
tryCatch(.Call("fail", PACKAGE = "cells"), error = conditionMessage)
capture.output(invisible(guarded(function() 1)))
count(); count(); tally
claimed_length()
characters("d\u00e9j\u00e0")
names(attributes(drop_and_rename(structure(1:2, first = 1, dropped = 2, old = 3))))

# A scalar that is a part of something changes there.
parts <- list(a = 1, b = list(2L, "c")); holder <- new.env(); holder$v <- 3; second <- 2
labelled <- structure(1:2, label = "d")
mark(parts$a); mark(parts[["b"]][[second]]); mark(holder$v); mark(attr(labelled, "label"))
str(parts); str(holder$v); str(labelled)

# What changes nothing still makes a new vector.
source <- runif(3) + 1
filled <- source; filled[is.na(filled)] <- 0
bare <- source; attr(bare, "label") <- NULL
unnamed <- source; names(unnamed) <- NULL
copies <- list(source[], rep(source, 1), rep_len(source, 3), pmax(source), c(source), source * 1, filled, bare, unnamed)
clear_first(source)
source[[1]]; vapply(copies, `[[`, 0, 1L) > 0

# R code sees a counter that C is still changing.
alone <- 0L; step_through(alone, function() print(alone)); alone
hand_on <- function(...) step_through_first(...)
(function() { listed <- 0L; hand_on(function() print(listed), listed); listed })()

# A constant in `...` is unused until something reads it, here or in a method.
reads_first <- function(...) { ..1; unused_dots() }
reads_first(1, "b", NULL)
generic <- function(x, ...) { on.exit(print(unused_dots())); UseMethod("generic") }
generic.default <- function(x, known, ...) known
generic(1, known = 2, unknown = 3)

# Strings that were stored through a pointer outlive the vector that they came from.
backwards <- reversed(paste0("text", 1:3)); others <- paste0("else", 1:3); backwards; rm(backwards); others

# A primitive has a frame under its method, but an operator has none.
`[.traced` <- function(x, i) print(sys.call(-1L))
Ops.traced <- function(e1, e2) print(sys.call(-1L))
(function(x) { x[2]; x + 1; invisible() })(structure(1, class = "traced"))

# What C writes through a data pointer is kept, whatever R code does to its source.
churn <- function() invisible(nchar(paste0("churn", 1:20000)))
filled <- paste0("old", 1:3); source <- paste0("new", 1:2)
overwrite(filled, function() source, function() { source <<- NULL; churn() }); churn(); filled; rm(filled)
listed <- lapply(1:3, function(i) c(i, i)); source <- lapply(4:5, function(i) c(i, i))
overwrite(listed, function() source, function() source <<- NULL); str(listed); rm(listed)
kept <- paste0("first", 1:2); write_later(kept); write_later(paste0("second", 1:2)); churn(); kept; rm(kept)

# One variable is one object, also if it holds a single number.
one <- 1; also_one <- one + 0; parts <- list(a = "a", b = "a"); passes <- function(u, v) is_same(u, v)
c(is_same(one, one), passes(one, one), is_same(parts$a, parts$a), is_same(one, also_one), is_same(1, 1))

# C may keep the address of a single number for as long as its variable or its field holds it.
level <- sqrt(9); at_level <- point_at(level); churn(); c(double_target(at_level), level)
Gauge <- setRefClass("Gauge", fields = list(size = "numeric", at = "ANY"), methods = list(
  watch = function() { size <<- sqrt(25); at <<- point_at(size) }
))
Gauge$lock("size"); gauge <- Gauge$new(); gauge$watch(); churn(); c(double_target(gauge$at), gauge$size)
file.exists(getLoadedDLLs()[["cells"]][["path"]])
first_few(2, letters)
class(weakly(globalenv()))
