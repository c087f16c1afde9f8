# Saving and restoring objects.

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

as_text <- function(x, ...) gsub("\n", " ", rawToChar(serialize(x, NULL, ascii = TRUE, ...)))
show(as_text(list(a = c(1.5, NA, 0.1, Inf), "a b\n\u00e9", NA_character_, as.raw(1), NA)), as_text(c(2L, 7L), version = 2), as_text(1i))
show(as_text(quote(f(a = 1, f))), as_text(y ~ x), as_text(factor("a")), as_text(sum), as_text(expression(1)), as_text(pairlist(a = 1)))
show(serialize(c(1, NA), NULL), serialize("a", NULL, xdr = FALSE), as_text(list(emptyenv(), baseenv(), alist(a = ))))

shared <- new.env()
shared$self <- shared
lockBinding("self", shared)
makeActiveBinding("active", function() "computed", shared)
counter <- local({
  count <- 10
  function(by = 1) count <<- count + by
})
path <- tempfile()
saveRDS(list(shared, shared, counter, sqrt, (function(lazy) function() lazy)(1 + 2)), path)
copy <- readRDS(path)
show(identical(copy[[1]], copy[[2]]$self), identical(copy[[1]], shared), bindingIsLocked("self", copy[[1]]), copy[[1]]$active)
show(copy[[3]](5), copy[[3]](), counter(), copy[[4]](9), copy[[5]](), infoRDS(path)[-2])
show(unserialize(serialize(list(shared), NULL, refhook = function(e) "key"), refhook = function(name) name))

a <- 1:3
b <- list(x = "y")
save(a, list = "b", file = path)
target <- new.env()
show(load(path, target, verbose = TRUE), mget(c("a", "b"), target), save(absent, file = path), load(path))
save(a, file = path, ascii = TRUE, version = 2)
show(readLines(path, 2), load(path))
con <- file(path, "wb")
for (object in list(1, "two")) serialize(object, con)
close(con)
con <- file(path, "rb")
show(unserialize(con), readRDS(con))
close(con)

setwd(tempdir())
writeLines("not saved by R", "plain")
show(readRDS("plain"), load("plain"), readRDS("absent"), saveRDS(1, "no/such"), unserialize(as.raw(1:10)))
whole <- serialize(list(d = data.frame(x = c(1, 2), s = c("a", "b")), call = quote(f(x))), NULL)
fails <- function(bytes) inherits(try(unserialize(bytes), silent = TRUE), "try-error")
all(vapply(seq_along(whole) - 1, function(length) fails(whole[seq_len(length)]), NA))

# A workspace may hold a named list in place of a pairlist, and shows when its line ends have been changed.
workspace <- tempfile()
writeBin(c(charToRaw("RDX3\n"), serialize(list(listed = 1, too = "x"), NULL)), workspace)
print(load(workspace))
writeBin(c(charToRaw("RDX3\n"), serialize(list(1), NULL)), workspace)
tryCatch(load(workspace), error = conditionMessage)
writeBin(c(charToRaw("RDX3\r\n"), serialize(list(a = 1), NULL)), workspace)
tryCatch(load(workspace), error = conditionMessage)
