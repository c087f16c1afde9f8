# Walks a tree of lists with switch.
ev <- function(e, env) switch(e$type, num = e$value, var = env[[e$name]], add = ev(e$l, env) + ev(e$r, env), mul = ev(e$l, env) * ev(e$r, env), stop("bad"))
mk <- function(d) if (d == 0) { if (runif(1) < 0.5) list(type = "num", value = runif(1)) else list(type = "var", name = "x") } else list(type = sample(c("add", "mul"), 1), l = mk(d - 1), r = mk(d - 1))
set.seed(1); e <- mk(9); total <- 0; for (x in seq(0, 0.5, length.out = 1500)) total <- total + log(ev(e, list(x = x)))
cat(sprintf("%.6g\n", total))
