logistic <- compile(function(x = type_scalar_numeric()) x * 3.7 * (1 - x))
corner <- compile(function(X) X[1, 1])
