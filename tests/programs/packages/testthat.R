# Every expectation is tried once where it must pass and once where it must fail.
library(testthat)
set.seed(1) # for the emoji

test_that("true claims pass", {
  expect_equal(sqrt(2)^2, 2)
  expect_equal(1, 1.01, tolerance = 0.1)
  expect_equal(c(a = 1), 1, check.attributes = FALSE); expect_equivalent(c(a = 1), 1)
  expect_identical(1:2, c(1L, 2L))
  expect_true(TRUE); expect_false(FALSE); expect_null(NULL)
  expect_lt(1, 2); expect_gte(2, 2)
  expect_length(1:3, 3); expect_type(1L, "integer"); expect_s3_class(factor(1), "factor")
  expect_named(c(b = 1, a = 2), c("a", "b"), ignore.order = TRUE)
  expect_match("abc", "^a"); expect_setequal(1:2, c(2, 1, 1)); expect_true(c(a = TRUE))
  expect_error(stop("boom"), "oo"); expect_error(1, NA)
  expect_warning(as.integer("a"), "NAs"); expect_message(message("hi"), "hi")
  expect_output(print(1), "[1]", fixed = TRUE); expect_silent(1); expect_invisible(invisible(1))
})

test_that("false claims fail", {
  expect_failure(expect_equal(1, 1.1), "1/1 mismatches")
  expect_failure(expect_identical(1, 1L))
  expect_failure(expect_true(NA)); expect_failure(expect_false(0)); expect_failure(expect_null(list()))
  expect_failure(expect_lt(2, 2)); expect_failure(expect_length(1, 2)); expect_failure(expect_type(1, "integer"))
  expect_failure(expect_s3_class(1, "numeric")); expect_failure(expect_named(1))
  expect_failure(expect_match("abc", "^b")); expect_failure(expect_setequal(1, 2))
  expect_failure(expect_error(stop("another"), "expected"), "unexpected message")
  expect_failure(expect_error(1)); expect_failure(expect_no_warning(warning("w")))
  expect_failure(expect_output(1)); expect_failure(expect_silent(message("m")))
})

outcome <- tryCatch(
  test_that("a failure does not end the test", {
    answer <- 41
    expect_equal(answer, 42)
    expect_equal(c("a", "b"), c("a", "c"))
    expect_true(answer > 41)
    warning("in passing")
    stop("the end")
  }),
  error = conditionMessage
)
print(outcome)
test_that("a skip ends the test", {
  skip("not today")
  fail()
})
test_that("every warning is caught, and the value returned", {
  expect_identical(expect_warning({ warning("one"); warning("two"); 5 }, "two"), 5)
})
describe("a group", { it("has a test", { skip("later") }) })
print(runif(1))
