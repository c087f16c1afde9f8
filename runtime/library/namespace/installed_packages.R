# Packages that R has installed, whose files and compiled closures the program holds.

# The compiler calls this before the script, with the system's libraries that each package needs and its folders that
# the program does not hold.
.define_installed_packages <- function(libraries, omitted) {
  Map(.define_installed_package, names(libraries), libraries, omitted)
  invisible()
}

.define_installed_package <- function(name, libraries, omitted) {
  package <- list2env(list(name = name, libraries = libraries, omitted = omitted), parent = emptyenv())
  delayedAssign("paths", .bundled_paths(name))
  delayedAssign("description", as.list(.bundled_object(name, "Meta/package.rds")$DESCRIPTION))
  load_database <- function(path, env) if (paste0(path, ".rdx") %in% paths) .lazy_load(name, path, env)
  package$description <- function() description
  package$directives <- function() .bundled_object(name, "Meta/nsInfo.rds")
  package$fill <- function(directives) {
    imports <- new.env(parent = .BaseNamespaceEnv)
    package$imported <- .import_all(package, directives, imports)
    namespace <- new.env(parent = imports)
    .begin_namespace(name, namespace)
    load_database(paste0("R/", name), namespace)
    if (!".__S3MethodsTable__." %in% .bound_names(namespace)) {
      namespace$.__S3MethodsTable__. <- new.env(parent = baseenv())
    }
    namespace$.packageName <- name
    .load_declared_libraries(name, namespace, directives)
  }
  package$add_data <- function(namespace, lazy_data) {
    load_database("R/sysdata", namespace)
    load_database("data/Rdata", lazy_data)
  }
  package$add_formal_definitions <- function(namespace) {
    if (any(substr(.bound_names(namespace), 1L, 6L) %in% c(".__C__", ".__T__"))) .load_formal_metadata(namespace)
  }
  package$data_set <- function(set) .installed_data_set(package, paths, set)
  package$unpack <- function(folder) .unpack_bundle(name, folder)
  .add_package(package)
}

.installed_data_set <- function(package, paths, set) {
  objects <- new.env()
  if ("data/Rdata.rds" %in% paths) {
    members <- .bundled_object(package$name, "data/Rdata.rds")[[set]]
    .lazy_load(package$name, "data/Rdata", objects)
    return(if (!is.null(members)) mget(members, objects))
  }
  files <- basename(paths[dirname(paths) == "data"])
  files <- files[.data_set_name(files) == set]
  if (length(files) == 0L) {
    return(NULL)
  }
  is_code <- grepl("[.][Rr]$", files)
  path <- file.path(.package_folder(package), "data", files[[which.max(is_code)]])
  if (!any(is_code)) {
    return(.read_data_file(basename(path), path))
  }
  sys.source(path, objects, chdir = TRUE)
  as.list(objects, all.names = TRUE)
}
