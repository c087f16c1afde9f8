# The classes that exist before a program defines any.

.add_basic_classes <- function(table) {
  basic <- function(name, prototype, ..., explicit = NULL) {
    record <- .class_record(name, as.character(c(...)), prototype = prototype, kind = "basic")
    table[[name]] <- c(record, explicit = explicit)
  }
  virtual <- function(name, ..., explicit = NULL) {
    table[[name]] <- c(.class_record(name, as.character(c(...)), virtual = TRUE, kind = "basic"), explicit = explicit)
  }
  for (name in c("ANY", "missing", "vector", "language", "S4", "oldClass", "refObject", "data.frameRowLabels")) {
    virtual(name)
  }
  for (name in c("SuperClassMethod", "OptionalFunction", "PossibleMethod", "optionalMethod")) virtual(name)
  virtual("structure", "vector", explicit = "vector")
  table$vector$prototype <- logical()
  table$language$prototype <- as.name("<UNDEFINED>")
  basic("NULL", NULL, "OptionalFunction", "optionalMethod")
  basic("logical", logical(), "vector")
  basic("numeric", numeric(), "vector")
  basic("double", numeric(), "numeric", "vector")
  basic("integer", integer(), "double", "numeric", "vector", "data.frameRowLabels", explicit = "double")
  basic("character", character(), "vector", "data.frameRowLabels", "SuperClassMethod")
  basic("complex", complex(), "vector")
  basic("raw", raw(), "vector")
  basic("list", list(), "vector")
  basic("expression", expression(), "vector")
  basic("function", function() NULL, "OptionalFunction", "PossibleMethod")
  basic("environment", new.env(), "refObject")
  basic("name", as.name("<UNDEFINED>"), "language", "refObject")
  basic("call", call("<undef>"), "language")
  syntax <- list(
    call("{"), call("(", NULL), call("<-", "<undef>", NULL), call("if", NA, TRUE, FALSE), call("while", FALSE, NULL),
    call("for", as.name("NAME"), call("logical"), NULL), call("repeat", call("{", call("break")))
  )
  for (code in syntax) basic(as.character(code[[1L]]), code, "language")
  basic("array", array(numeric(), 0L), "structure")
  basic("matrix", matrix(NA, 0L, 0L), "array")
  # No object has these classes here, but R lists them under every union of their parent.
  virtual(".NULL", "NULL", explicit = "NULL")
  virtual(".name", "name", explicit = "name")
  for (name in c("signature", "className", "ObjectsWithPackage")) {
    virtual(name, "character")
    table[[name]]$data <- "character"
  }
  virtual(".environment", "environment", explicit = "environment")
  virtual("refClass", "refObject")
}

.add_old_classes <- function(table) {
  old <- function(name, prototype, ...) {
    table[[name]] <- .class_record(name, c(...), prototype = prototype, virtual = is.null(prototype), kind = "old")
  }
  old("factor", structure(integer(), levels = character(), class = "factor"), "integer", "oldClass")
  old("ordered", structure(integer(), levels = character(), class = c("ordered", "factor")), "factor")
  empty_frame <- structure(list(), names = character(), row.names = integer(), class = "data.frame")
  old("data.frame", empty_frame, "list", "oldClass")
  # The other S3 classes, with their parents. They are names, as a string would link all the methods of its class.
  prototypes <- list(
    formula = structure(list(), .Environment = globalenv()),
    table = structure(integer(), dim = 0L, dimnames = structure(list(NULL), names = "")),
    ts = structure(NA, tsp = c(1, 1, 1))
  )
  root <- c(oldClass = 1L)
  parents <- list(
    formula = root, table = root, Date = root, POSIXt = root, lm = root, anova = root, density = root, logLik = root,
    rle = root, summary.table = root, ts = c(structure = 1L, root), mts = c(matrix = 1L, ts = 1L),
    POSIXct = c(POSIXt = 1L), POSIXlt = c(POSIXt = 1L), glm = c(lm = 1L), mlm = c(lm = 1L), aov = c(lm = 1L),
    maov = c(mlm = 1L, aov = 1L), glm.null = c(glm = 1L), summaryDefault = c(table = 1L)
  )
  for (name in names(parents)) {
    old(name, if (name %in% names(prototypes)) `class<-`(prototypes[[name]], name), names(parents[[name]]))
  }
}

# The slots that R gives the attributes of an S3 class.
.old_class_slots <- function(name) {
  own <- switch(name,
    factor = ,
    ordered = c(.Data = "integer", levels = "character"),
    data.frame = c(.Data = "list", names = "character", row.names = "data.frameRowLabels"),
    ts = c(.Data = "vector", tsp = "numeric")
  )
  c(own, .S3Class = "character")
}

.add_formal_classes <- function(table) {
  callable <- function(name, ...) table[[name]] <- .class_record(name, c(...), data = "function")
  callable("genericFunction", "function")
  for (name in c("standardGeneric", "nonstandardGenericFunction", "groupGenericFunction")) {
    callable(name, "genericFunction")
  }
  for (name in c("MethodDefinition", "classGeneratorFunction", "refMethodDef")) callable(name, "function")
  callable("refObjectGenerator", "classGeneratorFunction")
  table$envRefClass <- .class_record("envRefClass", c(".environment", "refClass"), virtual = TRUE, kind = "reference")
  marker_slots <- c(field = "character", className = "character")
  table$uninitializedField <- .class_record("uninitializedField", slots = marker_slots)
  named_list <- .class_record("namedList", "list", c(.Data = "list", names = "character"), data = "list")
  named_list$prototype <- .brand(structure(list(), names = character()), named_list)
  table$namedList <- named_list
  table$listOfMethods <- .class_record("listOfMethods", "namedList", virtual = TRUE)
}

.predefined_classes <- function() {
  table <- new.env(parent = emptyenv())
  .add_basic_classes(table)
  .add_old_classes(table)
  .add_formal_classes(table)
  table
}

.class_table <- .predefined_classes()
