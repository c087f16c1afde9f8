# Small questions about classes and generics, and the generics that bind two objects.

#' The package that a class or a generic is marked with.
packageSlot <- function(object) attr(object, "package")

#' The name of the package that an environment belongs to.
getPackageName <- function(where = topenv(parent.frame()), create = TRUE) {
  name <- environmentName(as.environment(where))
  if (create && !nzchar(name)) {
    stop("raot does not support making up a package name for an environment that has none")
  }
  if (name == "R_GlobalEnv") ".GlobalEnv" else name
}

#' The names of the superclasses of a class, all of them or only the direct ones.
selectSuperClasses <- function(Class, dropVirtual = FALSE, namesOnly = TRUE, directOnly = TRUE,
                               simpleOnly = directOnly, where = topenv(parent.frame())) {
  links <- getClass(Class)@contains
  is_wanted <- function(link) (!directOnly || link@distance == 1) && !(dropVirtual && isVirtualClass(link@superClass))
  links <- Filter(is_wanted, links)
  if (namesOnly) as.character(names(links)) else links
}

#' The names of all superclasses of a class definition.
getAllSuperClasses <- function(ClassDef, simpleOnly = TRUE) .superclass_names(.class_name(ClassDef))[-1L]

#' Tests whether a class definition is that of an S3 class or extends one.
isXS3Class <- function(classDef) .class_extends(.class_name(classDef), "oldClass")

#' The groups that a generic belongs to, as a list of their names.
getGroup <- function(fdef, recursive = FALSE, where = topenv(parent.frame())) {
  group <- .find_generic(.generic_name(fdef))$group
  c(as.list(group), if (recursive && !is.null(group)) getGroup(group, TRUE, where))
}

#' The signatures of a generic's methods, one to a row.
findMethodSignatures <- function(f, ..., target = TRUE, methods) {
  if (!missing(methods)) {
    stop("raot does not support the 'methods' argument of findMethodSignatures(); give the generic")
  }
  generic <- .find_generic(.generic_name(getGeneric(f, mustFind = TRUE)))
  rows <- lapply(findMethods(f, ...), function(method) .padded(attr(method, "defined"), generic$active))
  labels <- list(names(rows), generic$signature[seq_len(generic$active)])
  matrix(as.character(unlist(rows)), ncol = generic$active, byrow = TRUE, dimnames = labels)
}

#' Removes all methods of a generic, and puts back the function that it was made from. There is one table of
#' methods, so `all` makes no difference.
removeMethods <- function(f, where = topenv(parent.frame()), all = TRUE) {
  generic <- .find_generic(f)
  if (is.null(generic)) {
    warning(sQuote(f), " is not an S4 generic function in environment ", sQuote(getPackageName(where)),
            "; methods not removed")
    return(FALSE)
  }
  rm(list = f, envir = .generic_table)
  .forget_dispatch()
  if (exists(f, envir = where, inherits = FALSE)) {
    rm(list = f, envir = where)
    if (!is.null(generic$default) && generic$package == ".GlobalEnv") {
      assign(f, generic$default, envir = where)
    }
  }
  TRUE
}

#' Binds two objects as columns. It is meant to be given S4 methods.
cbind2 <- function(x, y, ...) if (missing(y)) cbind(x, deparse.level = 0) else cbind(x, y, deparse.level = 0)

#' Binds two objects as rows. It is meant to be given S4 methods.
rbind2 <- function(x, y, ...) if (missing(y)) rbind(x, deparse.level = 0) else rbind(x, y, deparse.level = 0)

#' Another name for `body`.
functionBody <- function(fun = sys.function(sys.parent())) body(fun)

#' One element of a list.
el <- function(object, where) object[where][[1L]]

#' The names of the elements, with empty strings where there are none.
allNames <- function(x) .labels_of(x)

#' Tests whether an object is the definition of a class.
isClassDef <- function(object) inherits(object, c("classRepresentation", "ClassUnionRepresentation"))

#' The environments that define a class. The program's classes are all in the global one.
findClass <- function(Class, where = topenv(parent.frame())) {
  record <- .find_class(.class_name(Class))
  if (is.null(record)) list() else list(if (record$package == "methods") asNamespace("methods") else globalenv())
}

#' The environments that define a method for exactly this signature.
findMethod <- function(f, signature, where = topenv(parent.frame())) {
  if (existsMethod(f, signature)) list(globalenv()) else list()
}
