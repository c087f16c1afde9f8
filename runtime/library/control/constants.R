# Built-in constants, and the description of the machine and of the version of R that raot follows.

#' The ratio of a circle's circumference to its diameter.
pi <- 3.141592653589793

#' Another name for `TRUE`.
`T` <- TRUE

#' Another name for `FALSE`.
`F` <- FALSE

#' The lower-case letters of the Roman alphabet.
letters <- c("a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r", "s", "t", "u",
             "v", "w", "x", "y", "z")

#' The upper-case letters of the Roman alphabet.
LETTERS <- c("A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N", "O", "P", "Q", "R", "S", "T", "U",
             "V", "W", "X", "Y", "Z")

#' The English names of the months.
month.name <- c("January", "February", "March", "April", "May", "June", "July", "August", "September", "October",
                "November", "December")

#' The English names of the months, cut to three letters.
month.abb <- c("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

#' The limits of doubles and integers.
.Machine <- list(
  double.eps = 2^-52, double.neg.eps = 2^-53, double.xmin = 2^-1022, double.xmax = (2 - 2^-52) * 2^1023,
  double.base = 2L, double.digits = 53L, double.rounding = 5L, double.guard = 0L, double.ulp.digits = -52L,
  double.neg.ulp.digits = -53L, double.exponent = 11L, double.min.exp = -1022L, double.max.exp = 1024L,
  integer.max = 2147483647L, sizeof.long = 8L, sizeof.longlong = 8L, sizeof.longdouble = 16L, sizeof.pointer = 8L,
  sizeof.time_t = 8L, longdouble.eps = 2^-63, longdouble.neg.eps = 2^-64, longdouble.digits = 64L,
  longdouble.rounding = 5L, longdouble.guard = 0L, longdouble.ulp.digits = -63L, longdouble.neg.ulp.digits = -64L,
  longdouble.exponent = 15L, longdouble.min.exp = -16382L, longdouble.max.exp = 16384L
)

#' The conventions of the operating system.
.Platform <- list(OS.type = "unix", file.sep = "/", dynlib.ext = ".so", GUI = "X11", endian = "little",
                  pkgType = "source", path.sep = ":", r_arch = "")

#' The version of R that raot follows, as a list.
R.Version <- function() {
  arch <- .machine_architecture()
  list(platform = paste0(arch, "-pc-linux-gnu"), arch = arch, os = "linux-gnu", system = paste0(arch, ", linux-gnu"),
       status = "Patched", major = "4", minor = "2.2", year = "2022", month = "11", day = "10", `svn rev` = "83330",
       language = "R", version.string = R.version.string, nickname = "Innocent and Trusting")
}

#' The version of R that raot follows, as one string.
R.version.string <- "R version 4.2.2 Patched (2022-11-10 r83330)"

#' The version of R that raot follows.
R.version <- structure(R.Version(), class = "simple.list")

#' The version of R that raot follows.
version <- R.version
