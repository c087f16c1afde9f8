library(raot)
if (!nzchar(Sys.which(Sys.getenv("RAOT", "raot")))) quit()

# Helpers and constants come along, and arguments keep their value.
shrinkage <- 0.1
ridge <- function(k) diag(k) * shrinkage
fit <- compile(function(X, y = type_colvec()) solve(t(X) %*% X + ridge(ncol(X)), t(X) %*% y))
X <- cbind(1, c(2, 3, 5, 7))
stopifnot(all.equal(fit(X, 1:4), solve(crossprod(X) + ridge(2), crossprod(X, 1:4))))

# Attributes, conditions, output and the random stream.
mixed <- quick(function(x, n = 2) {
  if (n < 0) stop("negative")
  if (n > 2) warning("many")
  x[1] <- x[2]
  cat("drawing", n, "\n")
  list(x = x, draws = rnorm(n), text = c("\u00e9", NA))
})
m <- matrix(c(1, 2, 3, 4), 2, dimnames = list(c("a", "b"), NULL))
set.seed(1)
expected <- rnorm(3)
set.seed(1)
printed <- capture.output(result <- mixed(m))
stopifnot(
  identical(printed, "drawing 2 "), m[1] == 1, identical(result$x, replace(m, 1, 2)),
  identical(c(result$draws, rnorm(1)), expected), identical(result$text, c("\u00e9", NA)),
  identical(mixed(factor(c("u", "v")))$x, factor(c("v", "v"), levels = c("u", "v"))),
  tryCatch(mixed(m, -1), error = conditionMessage) == "negative",
  tryCatch(mixed(m, 3), warning = conditionMessage) == "many",
  grepl("cannot pass", tryCatch(mixed(globalenv()), error = conditionMessage)),
  grepl("does not support `recover`", tryCatch(compile(function(x) recover()), error = conditionMessage)),
  grepl("typed fn", translate(function(x = type_scalar_numeric()) for (i in 1:1000) x <- x / 2))
)

# Methods, replacement functions, functions named in strings and quoted code come along too.
area <- function(shape) UseMethod("area")
area.default <- function(shape) 0
area.square <- function(shape) shape$side^2
`side<-` <- function(shape, value) replace(shape, "side", value)
halve <- function(x) x / 2
doubling <- quote(2 * total)
measure <- quick(function(shape) {
  add <- function(x) total <<- total + x
  total <- 0
  side(shape) <- 3
  add(do.call("halve", list(area(shape))))
  invisible(eval(doubling))
})
stopifnot(identical(withVisible(measure(structure(list(), class = "square"))), list(value = 9, visible = FALSE)))
stopifnot(grepl("of the session", tryCatch(quick(function() shrinkage <<- 1), error = conditionMessage)))

# Objects that have no exact source keep their value, and bring what their formulas and functions name.
degree <- 2
squared <- function(x) x^2
model <- lm(dist ~ poly(speed, degree) + scale(squared(1 / speed)), cars)
odds <- local({
  unit <- 2
  glm(am ~ I(halve(wt) / unit), binomial, mtcars)
})
shares <- ecdf(cars$speed)
toolbox <- structure(list(step = halve, rule = y ~ x, each = Vectorize(function(k) squared(k) + degree)), class = "box")
awkward <- list(c(a = 1L, b = 2L), quote(x), structure(1, call = quote(f(x))), -0, data.frame(x = 1:2))
score <- function(new) {
  list(
    predict(model, new), predict(odds, new, type = "response"), shares(new$speed), toolbox$step(3), toolbox$each(1:2),
    class(toolbox), all.vars(toolbox$rule), class(awkward[[2]]), class(attr(awkward[[3]], "call")), 1 / awkward[[4]]
  )
}
new <- data.frame(speed = c(7, 12, 21), wt = c(2, 3, 4))
inlined <- eval(bquote(function(new) predict(.(model), new)))
stopifnot(all.equal(quick(score)(new), score(new)), all.equal(quick(inlined)(new), predict(model, new)))
stopifnot(identical(quick(function(x) .row_names_info(x))(new), -3L))
holder <- list(new.env())
stopifnot(grepl("holds an environment", tryCatch(quick(function() holder), error = conditionMessage)))

# Another generator matters only to code that draws.
RNGkind("Knuth-TAOCP-2002")
stopifnot(is.matrix(fit(X, 1:4)), grepl("default RNGkind", tryCatch(mixed(m), error = conditionMessage)))
RNGkind("default")

nearest <- compile_optimization_problem(
  data = list(target = type_colvec()), evaluate = function(b) norm(b - target)^2, optimizer = optimizer_L_BFGS()
)
stopifnot(all.equal(c(nearest(c(1, 2), c(0, 0))), c(1, 2), tolerance = 1e-4))

# Ctrl-C ends a typed loop.
spin <- quick(function(x) {
  declare(type(x = double(1)))
  while (x > 0) x <- x + 1
})
system(paste("sleep 0.5 && kill -INT", Sys.getpid()), wait = FALSE)
stopifnot(tryCatch(spin(1), interrupt = function(condition) TRUE), is.null(spin(-1)))
