# Names for operators, which read better than backticks in a pipe.

#' Another name for `[`.
extract <- `[`

#' Another name for `[[`.
extract2 <- `[[`

#' Another name for `[<-`.
inset <- `[<-`

#' Another name for `[[<-`.
inset2 <- `[[<-`

#' Another name for `$`.
use_series <- function(x, name) do.call("$", list(x, as.character(substitute(name))))

#' Another name for `+`.
add <- `+`

#' Another name for `-`.
subtract <- `-`

#' Another name for `*`.
multiply_by <- `*`

#' Another name for `^`.
raise_to_power <- `^`

#' Another name for `%*%`.
multiply_by_matrix <- `%*%`

#' Another name for `/`.
divide_by <- `/`

#' Another name for `%/%`.
divide_by_int <- `%/%`

#' Another name for `%%`.
mod <- `%%`

#' Another name for `%in%`.
is_in <- `%in%`

#' Another name for `&`.
and <- `&`

#' Another name for `|`.
or <- `|`

#' Another name for `==`.
equals <- `==`

#' Another name for `>`.
is_greater_than <- `>`

#' Another name for `>=`.
is_weakly_greater_than <- `>=`

#' Another name for `<`.
is_less_than <- `<`

#' Another name for `<=`.
is_weakly_less_than <- `<=`

#' Another name for `!`.
not <- `!`

#' Another name for `colnames<-`.
set_colnames <- `colnames<-`

#' Another name for `rownames<-`.
set_rownames <- `rownames<-`

#' Another name for `names<-`.
set_names <- `names<-`

#' Another name for `class<-`.
set_class <- `class<-`

#' Another name for `attributes<-`.
set_attributes <- `attributes<-`

#' Another name for `attr<-`.
set_attr <- `attr<-`
