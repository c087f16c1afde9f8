# Reference Classes: fields, methods, inheritance and copying.
why <- function(code) cat(tryCatch(code, error = conditionMessage), "\n")
Account <- setRefClass("Account",
  fields = list(balance = "numeric", log = "list", owner = "ANY"),
  methods = list(
    deposit = function(amount) {
      "Adds to the balance."
      balance <<- balance + amount
      log[[length(log) + 1]] <<- amount
      invisible(.self)
    },
    withdraw = function(amount) deposit(-amount)
  )
)
first <- Account$new(balance = 10, owner = "Ada")
same <- first
other <- first$copy()
first$deposit(5)$withdraw(2)
c(first$balance, same$balance, other$balance)
first
first$owner <- 1
first$field("balance", 0)
first$field("owner")
first[["balance"]]
why(first$balance <- "none")
why(first$height)
why(first$height <- 1)
why(Account(height = 1))
Account$className
Account$fields()
class(Account()$owner)

Savings <- setRefClass("Savings",
  contains = "Account",
  fields = list(rate = "numeric", interest = function(value) balance * rate),
  methods = list(
    initialize = function(..., rate = 0.5) {
      callSuper(..., rate = rate)
      if (length(balance) == 0) balance <<- 0
    },
    withdraw = function(amount) {
      if (amount > balance) stop("too little money")
      callSuper(amount)
    },
    show = function() cat("<Savings", balance, ">\n")
  )
)
Savings$methods(double = function() .self$deposit(balance))
Savings$lock("rate")
Savings$accessors("balance")
pot <- Savings(balance = 8)
pot$withdraw(2)
pot$double()
pot
print(pot)
c(pot$interest, pot$getBalance())
why(pot$withdraw(100))
why(pot$rate <- 1)
is(pot)
c(is(pot, "Account"), is(first, "Savings"), identical(first, same), identical(first, other))

setGeneric("worth", function(x) standardGeneric("worth"))
setMethod("worth", "Account", function(x) x$balance)
worth(pot)

make_stack <- function() {
  Stack <- setRefClass("Stack", fields = c("items"), methods = list(
    push = function(item) items <<- c(items, item),
    size = function() length(items)
  ))
  Stack(items = NULL)
}
stack <- make_stack()
for (item in 1:3) stack$push(item)
stack$size()
