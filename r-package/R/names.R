# Finds the names by which code may reach outside itself.

head_of <- function(code) if (is.call(code) && is.symbol(code[[1L]])) as.character(code[[1L]]) else ""

# The variable that an assignment to `target` changes, and then the replacement functions that it calls.
target_names <- function(target) {
  if (!is.call(target)) {
    return(as.character(target))
  }
  c(target_names(target[[2L]]), paste0(head_of(target), "<-"))
}

assigned_name <- function(statement) {
  if (head_of(statement) %in% c("<-", "=") && is.symbol(statement[[2L]])) as.character(statement[[2L]])
}

# The parts of a call or of formals that may be evaluated.
evaluated_parts <- function(code) {
  parts <- as.list(code)
  switch(head_of(code),
    "$" = ,
    "@" = parts[1:2],
    "::" = ,
    ":::" = ,
    "declare" = list(),
    if (is.null(assigned_name(code))) parts else parts[-2L]
  )
}

# A vector of names, each labelled with how the code uses it: "read", "assigned" with `<<-`, or "quoted" as a string.
# A name that the code assigns before it reads it is its own. `outer` are those that `<<-` finds within the code.
free_names <- function(code, bound = character(), outer = character()) {
  labelled <- function(names, use) structure(names, names = rep(use, length(names)))
  if (is.symbol(code)) {
    return(labelled(setdiff(as.character(code), c(bound, "")), "read"))
  }
  if (is.character(code)) {
    return(labelled(code[!is.na(code) & nzchar(code) & nchar(code, "bytes") < 256L], "quoted"))
  }
  if (!is.call(code) && !is.pairlist(code)) {
    return(character())
  }
  head <- head_of(code)
  found <- character()
  if (head == "function") {
    outer <- bound
    bound <- c(bound, names(code[[2L]]))
  }
  if (head == "for") bound <- c(bound, as.character(code[[2L]]))
  if (head %in% c("<-", "=", "<<-")) {
    targets <- target_names(code[[2L]])
    found <- labelled(setdiff(targets[-1L], bound), "read")
    if (head == "<<-") found <- c(found, labelled(setdiff(targets[1L], outer), "assigned"))
  }
  parts <- evaluated_parts(code)
  # A local function may use a variable that the block assigns after defining it.
  if (head == "{") later <- unlist(lapply(parts, assigned_name))
  for (i in seq_along(parts)) {
    is_definition <- head == "{" && !is.null(assigned_name(parts[[i]])) && head_of(parts[[i]][[3L]]) == "function"
    uses <- free_names(parts[[i]], bound, outer)
    found <- c(found, if (is_definition) uses[!(names(uses) == "assigned" & uses %in% later)] else uses)
    if (head == "{") bound <- c(bound, assigned_name(parts[[i]]))
  }
  found[!duplicated(paste(names(found), found))]
}
