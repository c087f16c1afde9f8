# Choosing a method. `standardGeneric` is a builtin that asks here once per combination of classes.

.forget_dispatch <- function() {
  .s4_changed()
  for (name in names(.generic_table)) {
    generic <- .generic_table[[name]]
    generic$cache <- new.env(parent = emptyenv())
    generic$inherited <- NULL
    generic$arguments <- generic$signature[seq_len(max(vapply(.with_groups(generic), function(one) one$active, 0L)))]
  }
}

# A generic, then its group, then that group's group, as far as they have records.
.with_groups <- function(generic) {
  chain <- list(generic)
  group <- generic$group
  while (!is.null(group)) {
    chain <- c(chain, .generic_table[[group]])
    group <- .generic_table[[group]]$group %||% .group_of(group)
  }
  chain
}

# An S3 object counts by its first class. Only `setOldClass` makes the others known.
.class_distances <- function(classes) .lineage(classes[1L])$distance

# The methods that apply to arguments with these class attributes, the best first. The attribute `rivals` holds the
# others that are nearer than the best in some argument, and that no method beats in all of them.
.applicable_methods <- function(generic, targets) {
  count <- length(generic$arguments)
  targets <- c(targets, as.list(rep("ANY", count)))[seq_len(count)]
  distances <- lapply(targets, .class_distances)
  beyond_all <- max(unlist(distances)) + 1L
  distances <- lapply(distances, function(own) c(own, ANY = beyond_all))
  chain <- .with_groups(generic)
  methods <- do.call(c, lapply(chain, function(one) unname(one$methods)))
  levels <- rep(seq_along(chain), vapply(chain, function(one) length(one$methods), 0L))
  # Each method's place in every argument's list of classes, which also breaks ties from left to right.
  places <- lapply(seq_len(count), function(argument) {
    defined <- vapply(methods, function(method) .padded(attr(method, "defined"), count)[argument], "")
    match(defined, names(distances[[argument]]))
  })
  steps <- Map(`[`, distances, places)
  total <- Reduce(`+`, steps)
  exact_matches <- Reduce(`+`, lapply(steps, `==`, 0L))
  ranking <- do.call(order, c(list(total, levels, -exact_matches), places))
  ranking <- ranking[!is.na(total[ranking])]
  beats <- function(one, other) all(vapply(places, function(place) place[one] <= place[other], NA))
  is_unbeaten <- function(other) !any(vapply(setdiff(ranking, other), beats, NA, other))
  rivals <- Filter(is_unbeaten, intersect(do.call(order, places), ranking[-1L]))
  structure(as.list(methods[ranking]), rivals = methods[rivals])
}

.note_ambiguity <- function(generic, target, methods) {
  label <- function(method) paste(.padded(attr(method, "defined"), length(target)), collapse = "#")
  message(
    "Note: method with signature ", sQuote(label(methods[[1L]])), " chosen for function ", sQuote(generic$name),
    ",\n target signature ", sQuote(paste(target, collapse = "#")), ".\n ",
    paste0("\"", vapply(attr(methods, "rivals"), label, ""), "\"", collapse = ", "), " would also be valid"
  )
}

.select_method <- function(generic, targets) {
  methods <- .applicable_methods(generic, targets)
  if (length(methods) == 0L) {
    return(NULL)
  }
  method <- methods[[1L]]
  target <- .padded(vapply(targets, function(classes) classes[1L], ""), length(generic$arguments))
  if (length(attr(methods, "rivals")) > 0L) {
    .note_ambiguity(generic, target, methods)
  }
  attr(method, "target") <- structure(target, names = generic$arguments)
  attr(method, "defined") <- structure(.padded(attr(method, "defined"), length(target)), names = generic$arguments)
  method
}

# For a generic that dispatches on `...`: the nearest class that all the arguments share and that has a method.
.common_classes <- function(generic, targets) {
  shared <- Reduce(intersect, lapply(targets, function(classes) .superclass_names(classes[1L])))
  if (length(targets) == 0L) {
    return(list("missing"))
  }
  list(c(intersect(shared, names(generic$methods)), "ANY")[1L])
}

# Called by `standardGeneric` when its cache has no entry. A builtin without a method goes on by itself.
.method_for_call <- function(generic, targets) {
  on_dots <- identical(generic$arguments, "...")
  method <- .select_method(generic, if (on_dots) .common_classes(generic, targets) else targets)
  if (is.null(method) && !isTRUE(generic$builtin)) {
    listed <- paste0("\"", vapply(targets, function(classes) classes[1L], ""), "\"", collapse = ", ")
    .stop_in(
      as.call(list(function(classes, fdef, mtable) NULL)),
      "unable to find an inherited method for function ", sQuote(generic$name), " for signature ", sQuote(listed)
    )
  }
  if (!identical(attr(method, "target"), attr(method, "defined"))) {
    generic$inherited <- c(generic$inherited, method)
  }
  method
}

# Whether a method other than the default applies to two arguments.
.has_own_method <- function(name, x, y) {
  methods <- .applicable_methods(.find_generic(name), list(class(x), class(y)))
  length(methods) > 0L && any(attr(methods[[1L]], "defined") != "ANY")
}

.builtin_generic <- function(name) if (!is.null(.builtin_formals(name))) .find_generic(name)

# The method after `method`: the best for the classes that it was defined for, those already used aside.
.next_method <- function(generic, method) {
  identify <- function(one) attr(one, "identity")
  used <- c(attr(method, "excluded"), identify(method))
  key <- paste(used, collapse = ";")
  if (!is.null(generic$cache[[key]])) {
    return(generic$cache[[key]])
  }
  candidates <- .applicable_methods(generic, as.list(attr(method, "defined")))
  following <- Find(function(candidate) !identify(candidate) %in% used, candidates)
  if (!is.null(following)) {
    attr(following, "excluded") <- used
    assign(key, following, envir = generic$cache)
  } else if (!isTRUE(generic$builtin)) {
    stop("no next method available", call. = FALSE)
  }
  following
}

.check_value_class <- function(generic, value) {
  if (!any(vapply(generic$value_class, function(class) .value_is(value, class), NA))) {
    stop(
      "invalid value from generic function ", sQuote(generic$name), ", class ", dQuote(class(value)[1L]), ", expected ",
      paste(dQuote(generic$value_class), collapse = " or "),
      call. = FALSE
    )
  }
}
