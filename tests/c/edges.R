depth <- compile(function(n = type_scalar_numeric()) {
  down <- function(k) if (k == 0) 0 else 1 + down(k - 1)
  down(n)
})
zeros <- compile(function(n = type_scalar_numeric()) numeric(n))
inverse <- compile(function(A) solve(A))
corner <- compile(function(A) A[1, 1])
