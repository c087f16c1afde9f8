library(raot)
if (!nzchar(Sys.which(Sys.getenv("RAOT", "raot")))) quit()
message_of <- function(code) tryCatch(code, error = conditionMessage)

# One library serves most of these checks, as each takes a moment to build.
tools <- quick(function() {
  problem <- function(class) structure(list(message = "odd", call = NULL, env = globalenv(), code = 7L), class = class)
  list(
    given = function(a, b = 2, ...) list(a = if (!missing(a)) a, b = b, ...),
    unseen = function(x) invisible(x),
    twice = function(f, x) f(f(x)),
    guarded = function(f) tryCatch(f(), mine = function(e) e$code, warning = conditionMessage),
    tidy = function(f) {
      on.exit(cat("tidied\n"))
      f()
    },
    signal = function(kind) {
      switch(kind,
        error = stop(problem(c("mine", "error", "condition"))),
        warning = warning(problem(c("mine", "warning", "condition"))),
        message = message("note"),
        signalCondition(problem(c("mine", "condition")))
      )
      cat("went on\n")
    },
    draw = function(f) c(runif(1), f(), rnorm(1), sample(1000, 1)),
    smoother = function(weight, observe = identity) {
      level <- 0
      function(x) level <<- level + weight * (observe(x) - level)
    }
  )
})()

passing_on <- function(n = 5, absent) tools$given(absent, n)
stopifnot(
  identical(tools$given(b = 3, z = quote(f(x, y = 1))), list(a = NULL, b = 3, z = quote(f(x, y = 1)))),
  identical(passing_on(), list(a = NULL, b = 5)),
  identical(names(formals(tools$given)), c("a", "b", "...")),
  !withVisible(compiler::cmpfun(tools$unseen)(1))$visible, withVisible(tools$twice(invisible, 1))$visible
)

# Callbacks, also into compiled code again, and jumps out of them.
mine <- structure(list(message = "odd", call = NULL, code = 3L), class = c("mine", "error", "condition"))
stopifnot(
  tools$twice(sqrt, 16) == 2, tools$twice(function(x) tools$twice(function(y) y + 1, x), 0) == 4,
  tools$guarded(function() stop(mine)) == 3L, tools$guarded(function() warning("careful")) == "careful",
  message_of(tools$guarded(function() stop("plain"))) == "plain",
  identical(capture.output(caught <- tryCatch(tools$tidy(function() stop(mine)), mine = identity)), "tidied"),
  identical(caught, mine), callCC(function(leave) tools$twice(function(x) leave("left"), 1)) == "left",
  grepl("cannot pass", message_of(tools$twice(function(x) new.env(), 1)))
)

# Conditions keep their classes and fields, and arrive while the code runs.
code_of <- function(kind) tryCatch(tools$signal(kind), mine = function(condition) condition$code)
stopifnot(
  length(capture.output(codes <- sapply(c("error", "warning", "other"), code_of))) == 0L, codes == 7L,
  identical(capture.output(suppressWarnings(tools$signal("warning"))), "went on"),
  tryCatch(tools$signal("message"), message = conditionMessage) == "note\n"
)

# Both sides draw from one stream.
for (kind in c("L'Ecuyer-CMRG", "default")) {
  set.seed(1, kind)
  expected <- c(runif(2), rnorm(1), sample(1000, 1), runif(1))
  set.seed(1, kind)
  stopifnot(identical(c(tools$draw(function() runif(1)), runif(1)), expected))
}

# A closure keeps its state, and the callback that it holds.
smooth <- tools$smoother(0.5, function(x) 2 * x)
invisible(gc())
stopifnot(smooth(2) == 2, smooth(4) == 5, tools$smoother(0.5)(4) == 2)
stopifnot(grepl("only for its session", message_of(unserialize(serialize(smooth, NULL))(1))))

# Code is specialised on the types of each call, and `explain` shows them.
running_mean <- function(x, weight) {
  if (weight > 1) stop("too heavy")
  for (i in 2:length(x)) x[i] <- weight * x[i] + (1 - weight) * x[i - 1]
  x
}
fast <- quick(running_mean)
stopifnot(identical(fast(c(1, 3, 8), 0.5), c(1, 2, 5)), identical(fast(1:3, 1L), running_mean(1:3, 1L)))
report <- capture.output(explain(fast))
stopifnot(any(grepl("runs unboxed", report)), any(grepl("weight: .*integer", report)))
stopifnot(identical(tryCatch(fast(c(1, 2), 2), error = conditionCall), quote(fast(c(1, 2), 2))))

# A pure function of numbers runs with no frame from its second call on, and leaves all that is unusual to the long way.
same_thrice <- function(f, g, ...) {
  outcome <- function(h) tryCatch(withVisible(h(...)), condition = conditionMessage)
  all(vapply(1:3, function(turn) identical(outcome(f), outcome(g)), NA))
}
valley <- function(x, k) 100 * (x[2] - x[1]^2)^2 + k * sqrt(x[1])
fast_valley <- quick(valley)
stopifnot(identical(body(fast_valley)[[1]], quote(.Call)), same_thrice(fast_valley, valley, c(1, 2)))
for (x in list(c(4, 2), c(a = 4, b = 2), c(-1, 2), c(NA, 2), I(c(4, 2)), c(9, 1), numeric())) {
  stopifnot(same_thrice(fast_valley, valley, x, 3L), same_thrice(fast_valley, valley, x, NA_integer_))
}
stopifnot(identical(optim(c(4, 1), fast_valley, k = 0L)$counts, optim(c(4, 1), valley, k = 0L)$counts))
tally <- function(flags, least = 1L) {
  if (missing(least)) return(-1L)
  sum(flags) - least
}
fast_tally <- quick(tally)
stopifnot(same_thrice(fast_tally, tally, c(TRUE, TRUE), 5L), same_thrice(fast_tally, tally, c(TRUE, TRUE)))
hushed <- function(x) if (x > 0) invisible(quote(f(y))) else stop("not positive")
fast_hushed <- quick(hushed)
stopifnot(same_thrice(fast_hushed, hushed, 1), identical(tryCatch(fast_hushed(0), error = conditionCall)[[2]], 0))
stopifnot(same_thrice(unserialize(serialize(fast_valley, NULL, version = 2)), valley, c(4, 2), 3L))

# A compiled function needs no compiler in a file, on a worker or in a package.
folder <- tempfile()
dir.create(file.path(folder, "source", "R"), recursive = TRUE)
saveRDS(fast, file.path(folder, "fast.rds"), compress = FALSE)
local({
  path <- file.path(folder, "source")
  write.dcf(list(Package = "smoothing", Version = "1.0", Imports = "raot"), file.path(path, "DESCRIPTION"))
  writeLines("export(doubled)", file.path(path, "NAMESPACE"))
  writeLines(c("times <- 2", "doubled <- raot::quick(function(x) times * x)"), file.path(path, "R", "code.R"))
  # `R CMD check` names a start-up file that only this process can find.
  Sys.setenv(R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = ":"))
  stopifnot(system2(file.path(R.home("bin"), "R"), c("CMD INSTALL -l", shQuote(c(folder, path)))) == 0L)
})
Sys.setenv(RAOT = "/nonexistent")
cl <- parallel::makeCluster(1)
elsewhere <- function(folder) {
  # The package is made above, and is no dependency for R CMD check to find.
  made_here <- "smoothing"
  c(readRDS(file.path(folder, "fast.rds"))(c(TRUE, FALSE), 0.5), loadNamespace(made_here, folder)$doubled(4))
}
stopifnot(
  identical(parallel::clusterCall(cl, elsewhere, folder)[[1]], c(1, 0.5, 8)),
  identical(parallel::parLapply(cl, list(c(1, 3)), fast, 0.5), list(c(1, 2)))
)
parallel::stopCluster(cl)
