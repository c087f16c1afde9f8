# Creating, listing, copying and removing files, and running commands.

# Prints each expression's value, or its warnings and error.
show <- function(...) {
  for (i in seq_len(...length())) {
    withCallingHandlers(
      tryCatch(dput(...elt(i)), error = function(e) cat("error:", conditionMessage(e), "\n")),
      warning = function(w) {
        cat("warning:", conditionMessage(w), "\n")
        invokeRestart("muffleWarning")
      }
    )
  }
}

root <- tempfile("tree")
dir.create(file.path(root, "a", "deep"), recursive = TRUE)
setwd(root)
show(file.create("x.txt", "a/y.csv", "a/deep/z.TXT", ".hidden"), dir.create("a"), dir.create("no/such"), file.create("no/such"))
writeLines("hello", "x.txt")
show(list.files(), list.files(all.files = TRUE), list.files(recursive = TRUE), list.files(c("a", "absent"), full.names = TRUE))
show(dir(pattern = "txt$", recursive = TRUE, ignore.case = TRUE), list.files(recursive = TRUE, include.dirs = TRUE, all.files = TRUE))
show(list.dirs(), list.dirs(full.names = FALSE), list.dirs("a", recursive = FALSE), Sys.glob(c("*.txt", "a/*", "none*"), dirmark = TRUE))
show(file.exists("x.txt", c("a", "b", NA)), dir.exists(c("a", "x.txt")), file.size(c("x.txt", "b")), file.access(c("x.txt", "b")))
show(file.info(c("x.txt", "b"))[1:2], names(file.info("a")), class(file.mtime("a")), file_test("-f", c("a", "x.txt")), file.exists(1))
show(file.copy("x.txt", "w.txt"), file.copy("x.txt", "w.txt"), file.copy(c("x.txt", "absent"), "a"), file.append("w.txt", "x.txt"), readLines("w.txt"))
dir.create("b")
show(file.copy("a", "b", recursive = TRUE), list.files("b", recursive = TRUE), file.rename("w.txt", "v.txt"), file.rename("w.txt", "u"))
show(file.symlink("x.txt", "link"), Sys.readlink(c("link", "x.txt")), basename(normalizePath("link")), normalizePath("absent"))
Sys.chmod("v.txt", "600")
Sys.setFileTime("v.txt", as.POSIXct("2020-01-01", tz = "UTC"))
show(format(file.mode("v.txt")), as.numeric(file.mtime("v.txt")), file_test("-nt", "x.txt", "v.txt"))
show(file.remove("v.txt", "v.txt"), unlink("a"), unlink(c("a", "*.txt", "absent"), recursive = TRUE), list.files(), setwd("absent"))
show(basename(getwd()) == basename(root), dirname(tempfile()) == tempdir(), tools::file_ext(tempfile(fileext = c(".a", ".b"))))
show(system("echo one; echo two", intern = TRUE), system("exit 3"), system("exit 3", intern = TRUE), system2("cat", input = c("a", "b"), stdout = TRUE))
system("echo in order")
con <- pipe("sort -r", "w")
writeLines(c("a", "b"), con)
show(close(con), nzchar(Sys.which(c("sh", "no-such-program"))))
