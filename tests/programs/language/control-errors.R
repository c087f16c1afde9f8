why <- function(code) tryCatch(print(code), error = function(e) writeLines(conditionMessage(e)))
pick <- function(k) switch(k, a = , b = 2, 3)
for (k in list("a", 1, 2L, 3, 4, "z")) why(pick(k))
why(switch(3L, "a", 2L, , 4))
why(switch("3", "one", 2))
why(switch("3", "only"))
total <- 0
why({ for (i in 1:500) total <- total + switch(if (i < 400) 2L else 1L, a = , b = 2); total })
print(total)

# A jump does not leave its function.
for (i in 1:2) why(sapply(1, function(z) next))
for (i in 1:2) why(local(break))
