# Lints the project's R source. Programs that are test data or workloads are exempt.
folders <- c("runtime/library", "examples", "scripts", "r-package")
files <- list.files(folders, pattern = "[.]R$", recursive = TRUE, full.names = TRUE)
problems <- Filter(length, lapply(files, lintr::lint))
invisible(lapply(problems, print))
quit(status = as.integer(length(problems) > 0))
