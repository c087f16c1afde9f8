# Joining values without losing their types.

.lossless_scalar <- function(result, type) {
  if (length(result) != 1L) .purrr_stop("Result must be length 1, not ", length(result), ".")
  if (typeof(result) == type) return(result)
  if (typeof(result) %in% c("logical", "integer", "double")) {
    number <- unclass(result)
    if (type == "character" && is.double(number) && is.finite(number)) return(sprintf("%f", number))
    converted <- suppressWarnings(as.vector(number, type))
    if (type == "character" || is.na(number) && !is.nan(number) || isTRUE(converted == number)) return(converted)
  }
  .purrr_stop("Can't coerce from ", .type_in_words(result), " to ", .type_in_words(vector(type)), ".")
}

.scalars_as <- function(results, type) vapply(results, .lossless_scalar, vector(type, 1L), type, USE.NAMES = TRUE)

.type_name <- function(x) if (is.object(x)) class(x)[[1L]] else typeof(x)

# Values of one family can be joined. NULL and NA, which fit any, have none.
.type_family <- function(x) {
  if (is.null(x) || is.logical(x) && length(x) > 0L && all(is.na(x))) return(NA_character_)
  switch(.type_name(x), logical = , integer = , double = "number", factor = "character", .type_name(x))
}

# The positions of the first two elements that cannot be joined, if there are any.
.clash <- function(x) {
  families <- vapply(x, .type_family, "", USE.NAMES = FALSE)
  firsts <- which(!is.na(families) & !duplicated(families))
  if (length(firsts) > 1L) firsts[1:2]
}

# `label` is a format that names an element from its position.
.join <- function(x, label) {
  clash <- .clash(x)
  if (!is.null(clash)) {
    parts <- paste0("`", sprintf(label, clash), "` <", vapply(x[clash], .type_name, ""), ">")
    .purrr_stop("Can't combine ", parts[[1L]], " and ", parts[[2L]], ".")
  }
  x <- unname(x[!vapply(x, is.null, NA)])
  is_typed <- !is.na(vapply(x, .type_family, ""))
  if (!any(is_typed)) return(unlist(x))
  model <- x[is_typed][[1L]]
  if (is.data.frame(model)) return(list_rbind(x[is_typed]))
  if (is.object(model)) x[!is_typed] <- lapply(x[!is_typed], function(blank) model[rep(NA_integer_, length(blank))])
  is_factor <- vapply(x, is.factor, NA)
  if (!all(is_factor)) x[is_factor] <- lapply(x[is_factor], as.character)
  do.call(c, x)
}

.size_of <- function(x) if (is.data.frame(x)) nrow(x) else length(x)

.combine_scalars <- function(results, label = "<list>[[%d]]") {
  sizes <- vapply(results, .size_of, 0L)
  wrong <- which(sizes != 1L)[1L]
  if (!is.na(wrong)) .purrr_stop("`", sprintf(label, wrong), "` must have size 1, not size ", sizes[[wrong]], ".")
  joined <- .join(results, label)
  if (is.data.frame(joined) || is.null(joined)) joined else setNames(joined, names(results))
}

.with_prototype <- function(x, prototype) {
  if (is.null(prototype)) return(x)
  if (!is.null(.clash(list(prototype[0L], x)))) {
    .purrr_stop("Can't convert `<list>[[1]]` <", .type_name(x), "> to <", .type_name(prototype), ">.")
  }
  if (is.object(prototype) || is.list(prototype)) return(.join(list(prototype[0L], x), "..%d"))
  .scalars_as(as.list(if (is.factor(x)) as.character(x) else x), typeof(prototype))
}

#' Joins the elements of a list into one vector.
list_c <- function(x, ptype = NULL) {
  .require_list(x, "x")
  .with_prototype(.join(x, "x[[%d]]"), ptype)
}

#' Turns a list of single values into a vector.
list_simplify <- function(x, strict = TRUE, ptype = NULL) {
  .require_list(x, "x")
  is_single <- function(element) (is.atomic(element) || is.list(element)) && .size_of(element) == 1L
  possible <- all(vapply(x, is_single, NA)) && is.null(.clash(x))
  if (possible || strict) .with_prototype(.combine_scalars(x, "x[[%d]]"), ptype) else x
}

.require_frames <- function(x) {
  .require_list(x, "x")
  if (!all(vapply(x, function(frame) is.null(frame) || is.data.frame(frame), NA))) {
    .purrr_stop("Each element of `x` must be either a data frame or `NULL`.")
  }
}

# Empty and repeated names get their position as a suffix.
.numbered_apart <- function(names) {
  unclear <- !nzchar(names) | names %in% names[duplicated(names)]
  replace(names, unclear, paste0(names[unclear], "...", which(unclear)))
}

#' Binds a list of data frames as rows, filling absent columns with NA.
list_rbind <- function(x, names_to = NULL) {
  .require_frames(x)
  present <- !vapply(x, is.null, NA)
  frames <- unname(x[present])
  if (length(frames) == 0L) return(data.frame())
  heights <- vapply(frames, nrow, 0L)
  columns <- lapply(setNames(nm = unique(unlist(lapply(frames, names)))), function(name) {
    parts <- lapply(frames, function(frame) {
      if (name %in% names(frame)) frame[[name]] else if (nrow(frame) > 0L) rep(NA, nrow(frame))
    })
    .join(parts, paste0("..%d$", gsub("%", "%%", name, fixed = TRUE)))
  })
  if (!is.null(names_to)) columns <- c(setNames(list(rep(.keys(x)[present], heights)), names_to), columns)
  bound <- structure(columns, row.names = .set_row_names(sum(heights)), class = "data.frame")
  labels <- unlist(lapply(frames, function(frame) {
    if (is.character(attr(frame, "row.names"))) rownames(frame) else character(nrow(frame))
  }))
  if (any(nzchar(labels))) rownames(bound) <- .numbered_apart(labels)
  bound
}

#' Binds a list of data frames as columns.
list_cbind <- function(x) {
  .require_frames(x)
  frames <- unname(x[!vapply(x, is.null, NA)])
  if (length(frames) == 0L) return(data.frame())
  .common_size(vapply(frames, nrow, 0L), paste0("..", seq_along(frames)))
  bound <- do.call(cbind, frames)
  setNames(bound, .numbered_apart(names(bound)))
}

#' Joins a list of vectors of one type, or else returns it as it is.
simplify <- function(.x) if (is.null(.clash(.x))) unlist(.x) else .x

#' Joins a list of vectors of one type.
as_vector <- function(.x) if (is.null(.clash(.x))) unlist(.x) else .purrr_stop("Can't coerce `.x` to a vector.")
