# Text that is built may name any function.
for (name in strsplit("var,mad", ",")[[1]]) print(match.fun(name)(c(1, 2, 4)))
