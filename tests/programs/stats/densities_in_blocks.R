# Densities of long vectors are computed in blocks, and must agree with those of single elements.
set.seed(2)
counts <- c(rpois(140, 4), 31, 32, 200, -1, 0, Inf)
positive <- c(rexp(140), 0, 1e-300, 1e300, Inf, 1, 2)
chances <- c(runif(140), 0, 1, 1e-20, 1 - 1e-16, 0.5, 0.5)
agrees <- function(density, ...) {
  for (log in c(FALSE, TRUE)) {
    whole <- suppressWarnings(density(..., log = log))
    alone <- suppressWarnings(mapply(density, ..., MoreArgs = list(log = log)))
    cat(identical(whole, alone), sum(is.na(whole)), sum(is.infinite(whole)), signif(sum(whole[1:140]), 12), "")
  }
  cat("\n")
}
agrees(dpois, counts, positive)
agrees(dpois, counts, c(3, -1))
agrees(dbinom, counts, 20, chances)
agrees(dnbinom, counts, size = 2.5, mu = positive)
agrees(dnbinom, counts, size = 1e9, mu = 4)
agrees(dnbinom, counts, size = 0.5, prob = chances)
agrees(dnbinom, counts, size = c(1, 7), mu = 2)
agrees(dweibull, positive[1:141], 1.5, 1:3)
agrees(dgamma, positive, c(0.5, 3), 2)

print(dpois(matrix(c(0:6, NA), 2), 2))
print(dweibull(1, c(a = 1, b = 2, c = 3, d = 4, e = 5, f = 6)))
warned <- function(value) withCallingHandlers(value, warning = function(w) {
  cat(conditionMessage(w), "\n")
  invokeRestart("muffleWarning")
})
print(warned(dnbinom(c(0:5, 1.5), size = 2, mu = 1)))
print(warned(dbinom(0:6, 6, c(0.5, 2))))
print(c(pwilcox(10, 5, 6), psignrank(10, 5), pwilcox(10, 5, 6), pwilcox(10, 6, 6)))

fit <- lm(c(1, 3, 2, 5, 4) ~ I(1:5) + I(2 * (1:5)), weights = c(1, 2, 1, 0, 1))
print(vcov(fit))
print(identical(vcov(fit, complete = FALSE), vcov(summary(fit), complete = FALSE)))
print(dim(warned(vcov(lm(I(2 * (1:6)) ~ I(1:6))))))
