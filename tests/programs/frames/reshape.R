# Moving between wide and long form.
show <- function(expr) {
  note <- function(w) {
    cat("warning:", conditionMessage(w), "\n")
    invokeRestart("muffleWarning")
  }
  tryCatch(withCallingHandlers(dput(expr), warning = note), error = function(e) cat("error:", conditionMessage(e), "\n"))
}

w <- data.frame(id = 1:2, g = c("m", "f"), x.1 = c(5, 6), x.2 = c(7, 8))

l <- reshape(w, direction = "long", varying = 3:4)

show(l)
show(reshape(l))
show(reshape(w, direction = "long", varying = list(3:4), v.names = "x", times = c("a", "b"), timevar = "t"))
show(reshape(w[-1], direction = "long", varying = c("x.1", "x.2"), v.names = "y"))
show(reshape(data.frame(l), direction = "wide", idvar = "id", timevar = "time", v.names = "x"))
show(reshape(data.frame(l), direction = "wide", idvar = c("id", "g"), sep = "_"))
show(reshape(reshape(data.frame(l), direction = "wide", idvar = "id", timevar = "time", v.names = "x")))
show(reshape(w[-1], direction = "long", varying = list(2:3)))
show(reshape(w, direction = "long", varying = 3:4, idvar = c("id", "g")))
