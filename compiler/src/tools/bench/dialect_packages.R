# Lets a script ask for armacmp, quickr or raot, whose functions dialect.R has attached in plain R.
local({
  packages <- c("armacmp", "quickr", "raot")
  attached <- as.environment("armacmp")
  attached$quick <- function(fun, name = NULL) fun
  attaching <- function(attach) {
    function(package, ..., character.only = FALSE) {
      name <- if (character.only) package else as.character(substitute(package))
      if (name %in% packages) invisible(TRUE) else attach(name, ..., character.only = TRUE)
    }
  }
  attached$library <- attaching(base::library)
  attached$require <- attaching(base::require)
  attached$`::` <- function(pkg, name) {
    pkg <- as.character(substitute(pkg))
    name <- as.character(substitute(name))
    if (pkg %in% packages) get(name, attached) else getExportedValue(pkg, name)
  }
})
