# Running other programs.

#' Runs a shell command, and gives its exit status or its output.
system <- function(command, intern = FALSE, ignore.stdout = FALSE, ignore.stderr = FALSE, wait = TRUE, input = NULL,
                   show.output.on.console = TRUE, minimized = FALSE, invisible = TRUE, timeout = 0) {
  if (!missing(show.output.on.console) || !missing(minimized) || !missing(invisible)) {
    message("arguments 'show.output.on.console', 'minimized' and 'invisible' are for Windows only")
  }
  if (!is.character(command) || !nzchar(command[1L])) stop("non-empty character argument expected")
  redirections <- c(if (ignore.stdout) ">/dev/null", if (ignore.stderr) "2>/dev/null")
  .run_command(c(command[[1L]], redirections), intern, wait, input, timeout)
}

#' Runs a program with arguments, and gives its exit status or its output.
system2 <- function(command, args = character(), stdout = "", stderr = "", stdin = "", input = NULL, env = character(),
                    wait = TRUE, minimized = FALSE, invisible = TRUE, timeout = 0) {
  if (!missing(minimized) || !missing(invisible)) message("arguments 'minimized' and 'invisible' are for Windows only")
  if (isTRUE(stderr)) stdout <- TRUE
  redirect <- function(operator, target) {
    if (is.null(target) || isFALSE(target)) target <- "/dev/null"
    if (is.character(target) && nzchar(target)) paste(operator, shQuote(target))
  }
  joined <- identical(stdout, stderr) && !identical(stdout, "")
  redirections <- c(
    redirect(">", stdout), if (joined) "2>&1" else redirect("2>", stderr), if (is.null(input)) redirect("<", stdin)
  )
  .run_command(c(env, shQuote(command), args, redirections), isTRUE(stdout), wait, input, timeout)
}

.runs_in_background <- function(command) {
  bytes <- charToRaw(command)
  identical(rev(bytes[bytes > charToRaw(" ")])[1L], charToRaw("&"))
}

.run_command <- function(words, capture, wait, input, timeout) {
  caller <- sys.call(-1L)
  timeout <- as.integer(timeout)[1L]
  if (is.na(timeout) || timeout < 0L) stop(simpleError("invalid 'timeout' argument", caller))
  if (!is.null(input)) {
    input_file <- tempfile()
    writeLines(input, input_file)
    if (wait) on.exit(unlink(input_file))
    words <- c(words, "<", shQuote(input_file))
  }
  command <- paste(c(words, if (!wait && !capture) "&"), collapse = " ")
  if (timeout > 0L && .runs_in_background(command)) {
    stop(simpleError("Timeout with background running processes is not supported.", caller))
  }
  result <- lapply(.run_shell(command, capture, timeout), .unmarked)
  if (is.null(result$status)) {
    warning(simpleWarning(sprintf("command '%s' timed out after %ds", command, timeout), caller))
    return(if (capture) structure(result$lines, status = 124L) else invisible(124L))
  }
  if (result$status == 127L) {
    if (capture) stop(simpleError("error in running command", caller))
    warning(simpleWarning("error in running command", caller))
  }
  if (!capture) {
    return(invisible(result$status))
  }
  if (result$status == 0L) {
    return(result$lines)
  }
  warning(simpleWarning(sprintf("running command '%s' had status %d", command, result$status), caller))
  structure(result$lines, status = result$status)
}

#' The full paths of programs, or "" for those that are not found.
Sys.which <- function(names) {
  folders <- strsplit(Sys.getenv("PATH"), ":", fixed = TRUE)[[1L]]
  locate <- function(name) {
    candidates <- if (grepl("/", name, fixed = TRUE)) name else file.path(folders, name)
    c(candidates[file.access(candidates, 1L) == 0L & !dir.exists(candidates)], "")[[1L]]
  }
  vapply(names, locate, "")
}
