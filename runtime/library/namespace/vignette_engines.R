# The engines that packages register, as they load, for making vignettes.

# By `package::name`.
.vignette_engines <- new.env(parent = emptyenv())

#' Registers, removes or finds an engine for vignettes.
#' Differs from R: asking for Sweave's, or for all, is refused.
vignetteEngine <- function(name, weave, tangle, pattern = NULL, package = NULL, aspell = list()) {
  if (missing(weave)) return(.find_vignette_engines(if (!missing(name)) name, package))
  key <- strsplit(name, "::", fixed = TRUE)[[1L]]
  if (length(key) == 1L) key <- c(package %||% packageName(parent.frame()), key)
  if (length(key) != 2L) stop("Vignette engine package not specified", call. = FALSE)
  if (!is.null(package) && package != key[[1L]]) {
    stop("Engine name ", sQuote(name), " and package ", sQuote(package), " do not match")
  }
  label <- paste(key, collapse = "::")
  if (is.null(weave)) {
    rm(list = label, envir = .vignette_engines)
    return(invisible())
  }
  steps <- Filter(Negate(is.function), list(weave = weave, tangle = tangle))
  for (step in names(steps)) {
    stop("Argument ", sQuote(step), " must be a function and not ", sQuote(class(steps[[step]])[[1L]]))
  }
  engine <- list(
    name = key[[2L]], package = key[[1L]], pattern = pattern %||% "[.][rRsS](nw|tex)$", weave = weave, tangle = tangle,
    aspell = aspell
  )
  invisible(assign(label, engine, envir = .vignette_engines))
}

.find_vignette_engines <- function(name, packages) {
  if (is.null(c(name, packages)) || any(name %in% c("Sweave", "utils::Sweave"))) {
    stop("raot does not support Sweave's vignette engine", call. = FALSE)
  }
  if (is.null(name)) {
    engines <- Filter(function(engine) engine$package %in% packages, as.list(.vignette_engines, sorted = TRUE))
    if (length(engines) > 0L) return(engines)
    stop("None of packages ", toString(sQuote(packages)), " have registered vignette engines")
  }
  is_qualified <- grepl("::", name, fixed = TRUE)
  if (!is_qualified && is.null(packages)) stop("Vignette engine package not specified", call. = FALSE)
  for (label in if (is_qualified) name else paste(packages, name, sep = "::")) {
    loadNamespace(sub("::.*", "", label))
    if (!is.null(.vignette_engines[[label]])) return(.vignette_engines[[label]])
  }
  places <- if (!is_qualified) paste(" by any of the packages", toString(sQuote(packages)))
  stop("Vignette engine ", sQuote(name), " is not registered", places)
}
