# Symbolic derivatives. The constructors drop zeros and ones and move signs outwards, which gives R's forms.

.is_number <- function(code, number) is.numeric(code) && length(code) == 1L && isTRUE(code == number)

.is_negation <- function(code) is.call(code) && length(code) == 2L && identical(code[[1L]], as.name("-"))

.negation <- function(a) if (.is_number(a, 0)) 0 else if (.is_negation(a)) a[[2L]] else call("-", a)

.sum_of <- function(a, b) {
  if (.is_number(a, 0)) {
    b
  } else if (.is_number(b, 0)) {
    a
  } else if (.is_negation(a)) {
    .difference_of(b, a[[2L]])
  } else if (.is_negation(b)) {
    .difference_of(a, b[[2L]])
  } else {
    call("+", a, b)
  }
}

.difference_of <- function(a, b) {
  if (.is_number(b, 0)) {
    a
  } else if (.is_number(a, 0)) {
    .negation(b)
  } else if (.is_negation(a)) {
    .negation(.sum_of(a[[2L]], b))
  } else if (.is_negation(b)) {
    call("+", a, b[[2L]])
  } else {
    call("-", a, b)
  }
}

.with_outer_sign <- function(operator, a, b, combine) {
  if (.is_negation(a)) {
    .negation(combine(a[[2L]], b))
  } else if (.is_negation(b)) {
    .negation(combine(a, b[[2L]]))
  } else {
    call(operator, a, b)
  }
}

.product_of <- function(a, b) {
  if (.is_number(a, 0) || .is_number(b, 0)) {
    return(0)
  }
  if (.is_number(a, 1)) b else if (.is_number(b, 1)) a else .with_outer_sign("*", a, b, .product_of)
}

.quotient_of <- function(a, b) {
  if (.is_number(a, 0)) {
    return(0)
  }
  if (.is_number(b, 0)) NA_real_ else if (.is_number(b, 1)) a else .with_outer_sign("/", a, b, .quotient_of)
}

.power_of <- function(a, b) {
  if (.is_number(b, 0)) {
    return(1)
  }
  if (.is_number(b, 1) || .is_number(a, 0) || .is_number(a, 1)) a else call("^", a, b)
}

.power_rule <- function(u, v, du, dv) {
  if (is.numeric(v)) {
    return(.product_of(v, .product_of(du, .power_of(u, v - 1))))
  }
  .sum_of(
    .product_of(.power_of(u, .difference_of(v, 1)), .product_of(v, du)),
    .product_of(.power_of(u, v), .product_of(call("log", u), dv))
  )
}

# The chain rule for a function of one argument `u`, whose own derivative is `du`.
.chain_rule <- function(name, code, u, du) {
  square <- function(base) .power_of(base, 2)
  switch(name,
    `(` = du,
    exp = .product_of(code, du),
    expm1 = .product_of(call("exp", u), du),
    log = .quotient_of(du, u),
    log1p = .quotient_of(du, .sum_of(1, u)),
    log2 = .quotient_of(du, .product_of(u, quote(log(2)))),
    log10 = .quotient_of(du, .product_of(u, quote(log(10)))),
    sqrt = .power_rule(u, 0.5, du, 0),
    sin = .product_of(call("cos", u), du),
    cos = .negation(.product_of(call("sin", u), du)),
    tan = .quotient_of(du, square(call("cos", u))),
    sinh = .product_of(call("cosh", u), du),
    cosh = .product_of(call("sinh", u), du),
    tanh = .quotient_of(du, square(call("cosh", u))),
    sinpi = .product_of(call("cospi", u), .product_of(quote(pi), du)),
    cospi = .negation(.product_of(call("sinpi", u), .product_of(quote(pi), du))),
    tanpi = .quotient_of(.product_of(quote(pi), du), square(call("cospi", u))),
    asin = .quotient_of(du, call("sqrt", .difference_of(1, square(u)))),
    acos = .negation(.quotient_of(du, call("sqrt", .difference_of(1, square(u))))),
    atan = .quotient_of(du, .sum_of(1, square(u))),
    pnorm = .product_of(call("dnorm", u), du),
    dnorm = .negation(.product_of(u, .product_of(code, du))),
    gamma = .product_of(du, .product_of(code, call("digamma", u))),
    lgamma = .product_of(du, call("digamma", u)),
    digamma = .product_of(du, call("trigamma", u)),
    trigamma = .product_of(du, call("psigamma", u, 2L)),
    psigamma = .product_of(du, call("psigamma", u, 1L)),
    factorial = .product_of(du, .product_of(code, call("digamma", call("+", u, 1L)))),
    lfactorial = .product_of(du, call("digamma", call("+", u, 1L))),
    stop("Function '", name, "' is not in the derivatives table")
  )
}

.derivative <- function(code, variable) {
  if (!is.call(code)) {
    is_constant <- is.name(code) || is.numeric(code) || is.complex(code)
    return(if (identical(code, variable)) 1 else if (is_constant) 0 else NA_real_)
  }
  name <- deparse(code[[1L]])[1L]
  u <- code[[2L]]
  du <- .derivative(u, variable)
  if (length(code) == 2L) {
    return(switch(name, `+` = du, `-` = .negation(du), .chain_rule(name, code, u, du)))
  }
  v <- code[[3L]]
  dv <- .derivative(v, variable)
  switch(name,
    `+` = .sum_of(du, dv),
    `-` = .difference_of(du, dv),
    `*` = .sum_of(.product_of(du, v), .product_of(u, dv)),
    `/` = .difference_of(.quotient_of(du, v), .quotient_of(.product_of(u, dv), .power_of(v, 2))),
    `^` = .power_rule(u, v, du, dv),
    psigamma = .product_of(du, call("psigamma", u, if (is.numeric(v)) as.integer(v + 1L) else call("+", v, 1L))),
    log = stop("only single-argument calls to log() are supported;\n  maybe use log(x,a) = log(x)/log(a)"),
    pnorm = ,
    dnorm = stop("only single-argument calls to ", name, "() are supported"),
    stop("Function '", name, "' is not in the derivatives table")
  )
}

# For each binary operator, the operators that get parentheses as its left operand and as its right one.
.enclosed_operands <- list(
  `+` = list(NULL, "+"), `-` = list(NULL, c("+", "-")), `*` = list(c("+", "-"), c("+", "-", "*", "/")),
  `/` = list(c("+", "-"), c("+", "-", "*", "/")), `^` = list("^", c("+", "-", "*", "/"))
)

.with_parentheses <- function(code) {
  if (!is.call(code)) {
    return(code)
  }
  operator_of <- function(part) if (is.call(part) && length(part) == 3L) deparse(part[[1L]]) else ""
  enclosed <- .enclosed_operands[[operator_of(code)]]
  for (side in seq_len(length(code) - 1L)) {
    operand <- .with_parentheses(code[[side + 1L]])
    code[[side + 1L]] <- if (operator_of(operand) %in% enclosed[[side]]) call("(", operand) else operand
  }
  code
}

#' The derivative of an expression with respect to one variable.
D <- function(expr, name) {
  if (!is.character(name) || length(name) == 0L) {
    stop("variable must be a character string")
  }
  if (length(name) > 1L) {
    warning("only the first element is used as variable name")
  }
  code <- if (is.expression(expr)) expr[[1L]] else expr
  if (!is.language(code) && !is.numeric(code) && !is.complex(code)) {
    stop("'expr' must be an expression or call")
  }
  .with_parentheses(.derivative(code, as.name(name[1L])))
}

# Names every distinct call within `results`, then puts back those that are used only once.
.share_subexpressions <- function(results, tag) {
  calls <- list()
  number <- function(code) {
    if (!is.call(code)) {
      return(code)
    }
    if (identical(code[[1L]], as.name("("))) {
      return(if (is.call(code[[2L]])) number(code[[2L]]) else code)
    }
    code <- as.call(c(code[[1L]], lapply(as.list(code)[-1L], number)))
    position <- Position(function(known) identical(known, code), calls, nomatch = length(calls) + 1L)
    calls[[position]] <<- code
    as.name(paste0(tag, position))
  }
  results <- lapply(results, number)
  names(calls) <- sprintf("%s%d", tag, seq_along(calls))
  uses <- all.names(as.expression(c(calls, results)))
  inlined <- list()
  expand <- function(code) do.call(substitute, list(code, inlined))
  assignments <- list()
  for (name in names(calls)) {
    if (sum(uses == name) < 2L) {
      inlined[[name]] <- expand(calls[[name]])
    } else {
      assignments <- c(assignments, call("<-", as.name(name), expand(calls[[name]])))
    }
  }
  list(assignments = assignments, results = lapply(results, expand))
}

.derivative_code <- function(code, variables, tag, hessian) {
  results <- list(code)
  stores <- list(function(value) bquote(.value <- .(value)))
  add <- function(result, store) {
    results[[length(results) + 1L]] <<- result
    stores[[length(results)]] <<- store
  }
  cell <- function(row, column, value) bquote(.hessian[, .(row), .(column)] <- .(value))
  lapply(seq_along(variables), function(position) {
    row <- variables[position]
    first <- .derivative(code, as.name(row))
    add(first, function(value) bquote(.grad[, .(row)] <- .(value)))
    lapply(variables[hessian & seq_along(variables) >= position], function(column) {
      second <- .derivative(first, as.name(column))
      if (is.call(first) || !.is_number(second, 0)) add(second, function(value) {
        cell(row, column, if (row == column) value else cell(column, row, value))
      })
    })
  })
  shared <- .share_subexpressions(results, tag)
  statements <- Map(function(store, result) store(result), stores, shared$results)
  count <- length(variables)
  labels <- as.call(c(as.name("c"), as.list(variables)))
  as.call(c(
    as.name("{"), shared$assignments, statements[1L],
    bquote(.grad <- array(0, c(length(.value), .(count)), list(NULL, .(labels)))),
    if (hessian) {
      bquote(.hessian <- array(0, c(length(.value), .(count), .(count)), list(NULL, .(labels), .(labels))))
    },
    statements[-1L], quote(attr(.value, "gradient") <- .grad), if (hessian) quote(attr(.value, "hessian") <- .hessian),
    quote(.value)
  ))
}

#' Code, or a function, that computes an expression with its gradient.
deriv <- function(expr, ...) UseMethod("deriv")

deriv.default <- function(expr, namevec, function.arg = NULL, tag = ".expr", hessian = FALSE, ...) {
  if (!is.character(namevec) || length(namevec) == 0L) {
    stop("invalid variable names")
  }
  code <- if (inherits(expr, "formula")) expr[[length(expr)]] else if (is.expression(expr)) expr[[1L]] else expr
  code <- .derivative_code(code, namevec, tag, hessian)
  if (is.null(function.arg) || isFALSE(function.arg)) {
    return(as.expression(code))
  }
  names <- if (isTRUE(function.arg)) namevec else function.arg
  formals <- if (is.function(names)) formals(names) else .formals_list(names)
  .make_function(formals, code, globalenv())
}

#' Like `deriv`, with the Hessian too.
deriv3 <- function(expr, ...) UseMethod("deriv3")

deriv3.default <- function(expr, namevec, function.arg = NULL, tag = ".expr", hessian = TRUE, ...) {
  deriv.default(expr, namevec, function.arg, tag, hessian)
}
