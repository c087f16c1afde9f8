# The d, p and q functions agree with GNU R to 1e-12, in both tails and on both scales.
# `Rscript distribution_grid.R record` writes GNU R's values to distribution_grid.txt.
chances <- c(1e-200, 1e-20, 1e-4, 0.03, 0.4, 0.75, 0.999)
results <- list()
family <- function(name, d, p, q, points, ..., least = 0) {
  chances <- chances[chances > least]
  for (parameters in list(...)) {
    at <- function(f, x, ...) do.call(f, c(list(x), parameters, list(...)))
    label <- paste0(name, "(", toString(unlist(parameters)), ")")
    x <- points(parameters)
    results[[paste0("d", label)]] <<- c(at(d, x), at(d, x, log = TRUE))
    results[[paste0("p", label)]] <<- c(
      at(p, x), at(p, x, lower.tail = FALSE), at(p, x, log.p = TRUE), at(p, x, lower.tail = FALSE, log.p = TRUE)
    )
    results[[paste0("q", label)]] <<- c(
      at(q, chances), at(q, chances[-1], lower.tail = FALSE), at(q, log(c(sqrt(least) + 1e-13, 0.99)), log.p = TRUE)
    )
  }
}
line <- function(parameters) c(-30, -6, -1.2, 0.1, 0.9, 4, 25)
half_line <- function(parameters) c(1e-30, 1e-3, 0.4, 1.3, 6, 40, 300)
around <- function(centre, spread) abs(centre + spread * c(-20, -4, -0.6, 0.2, 1.5, 6, 25))
family("norm", dnorm, pnorm, qnorm, line, list(), list(2, 3))
family("lnorm", dlnorm, plnorm, qlnorm, half_line, list(1, 2))
family("exp", dexp, pexp, qexp, half_line, list(2))
family("weibull", dweibull, pweibull, qweibull, half_line, list(0.8, 2))
family("unif", dunif, punif, qunif, line, list(-2, 5))
family("logis", dlogis, plogis, qlogis, line, list(1, 0.5))
family("cauchy", dcauchy, pcauchy, qcauchy, line, list(0.5, 2))
family("t", dt, pt, qt, line, list(1), list(2.5), list(9), list(150), list(1e6))
family("gamma", dgamma, pgamma, qgamma, half_line, list(0.01), list(0.9, 2), list(3.5), list(20, scale = 2))
family("gamma", dgamma, pgamma, qgamma, function(s) around(s[[1]], sqrt(s[[1]])), list(900), list(1e6))
family("chisq", dchisq, pchisq, qchisq, half_line, list(2), list(7))
# R's own quantiles of F and of the hypergeometric lose their digits in the far tails.
family("F", df, pf, qf, half_line, list(3, 5), list(4, 30), list(40, 12), least = 1e-10)
unit <- function(parameters) c(1e-12, 0.002, 0.2, 0.45, 0.7, 0.97, 1 - 2^-30)
family("beta", dbeta, pbeta, qbeta, unit, list(0.7, 0.02), list(1, 3), list(2.5, 0.5), list(8, 20), list(300, 200))
counts <- function(parameters) c(0, 1, 3, 8, 20, 49, 120)
family("binom", dbinom, pbinom, qbinom, counts, list(10, 0.3), list(50, 0.9), list(2000, 0.004))
family("binom", dbinom, pbinom, qbinom, function(s) around(25000, 140) %/% 1, list(1e5, 0.25))
family("pois", dpois, ppois, qpois, counts, list(0.01), list(4.5), list(70))
family("geom", dgeom, pgeom, qgeom, counts, list(0.2))
family("nbinom", dnbinom, pnbinom, qnbinom, counts, list(3, 0.4), list(0.6, mu = 15))
family("hyper", dhyper, phyper, qhyper, counts, list(10, 7, 8), list(200, 300, 130), least = 1e-10)
family("signrank", dsignrank, psignrank, qsignrank, counts, list(16))
family("wilcox", dwilcox, pwilcox, qwilcox, counts, list(9, 14))

x <- c(-20.3, -2.5, -0.4, 1e-8, 0.3, 1.9, 7.25, 12.5, 44, 150.5)
results$gamma <- c(gamma(x), lgamma(c(x, 1e5, 1e20)), factorial(c(0, 5, 20, 100, 170)))
results$polygamma <- c(digamma(x), trigamma(x), psigamma(x[-(1:3)], 2), psigamma(x[-(1:3)], 7))
results$beta <- c(beta(x[-(1:3)], 2.5), lbeta(x[-(1:3)], 300))
results$choose <- c(choose(x, 4), choose(c(50, 100, 1000, -3, 0.5), 35), lchoose(c(50, 1e6, 40.5), 35))
x <- c(0.01, 0.8, 3, 17, 90)
for (nu in c(0, 0.3, 1, 2.5, 12, -1.7)) {
  results[[paste("Bessel", nu)]] <- c(besselI(x, nu), besselK(x, nu, TRUE), besselJ(x, nu), besselY(x, nu))
}

if (identical(commandArgs(TRUE), "record")) {
  writeLines(vapply(results, function(v) paste(sprintf("%.15g", v), collapse = " "), ""), "distribution_grid.txt")
}
recorded <- lapply(strsplit(readLines("distribution_grid.txt"), " "), as.numeric)
for (i in seq_along(results)) {
  found <- results[[i]]
  wanted <- recorded[[i]]
  agrees <- found == wanted | abs(found / wanted - 1) < 1e-12
  for (j in which(!agrees | is.na(agrees))) cat(names(results)[i], j, sprintf("%.15g", c(found[j], wanted[j])), "\n")
}
cat(length(unlist(results)), "values compared with", length(unlist(recorded)), "\n")
