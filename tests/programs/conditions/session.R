# Options, environment variables, constants and timing.
says <- function(expr) tryCatch(expr, error = conditionMessage)
old <- options(digits = 3, own = "value")
old
pi
getOption("own")
options("own", "unset")
options(old)
getOption("own", "default")
getOption("digits", stop("not evaluated"))
says(options(digits = 30))
says(options(width = 1))
says(options(warn = "a"))
says(options(1))
says(getOption(1))
"digits" %in% names(options())

print(Sys.setenv(RAOT_EXAMPLE = 12))
Sys.getenv("RAOT_EXAMPLE")
Sys.getenv(c("RAOT_EXAMPLE", "RAOT_ABSENT"), unset = NA)
Sys.unsetenv("RAOT_EXAMPLE")
Sys.getenv("RAOT_EXAMPLE")

c(T, F, interactive())
paste(letters[26], LETTERS[1], month.name[9], month.abb[12])
unlist(.Machine[c("double.eps", "double.xmin", "double.xmax", "integer.max")])
c(R.version$major, .Platform$file.sep)
withVisible(invisible(2))
withVisible(identity(3))$visible

timing <- system.time(Sys.sleep(0.01))
names(timing)
class(timing)
timing[] <- c(1.5, 0, 2, 0.25, 0)
timing
dim(gc())
.Last <- function() cat("last\n")
quit(status = 0)
cat("not reached\n")
