# The apply family in copies of the process.

#' `lapply` spread over several processes.
mclapply <- function(X, FUN, ..., mc.preschedule = TRUE, mc.set.seed = TRUE, mc.silent = FALSE,
                     mc.cores = getOption("mc.cores", 2L), mc.cleanup = TRUE, mc.allow.recursive = TRUE,
                     affinity.list = NULL) {
  if (!is.null(affinity.list)) stop("raot does not support 'affinity.list'")
  if (!isTRUE(mc.cleanup) || !isTRUE(mc.allow.recursive)) {
    stop("raot supports only the defaults of 'mc.cleanup' and 'mc.allow.recursive'")
  }
  cores <- as.integer(mc.cores)
  if (is.na(cores) || cores < 1L) stop("'mc.cores' must be >= 1")
  FUN <- match.fun(FUN)
  if (!is.vector(X) || is.object(X)) X <- as.list(X)
  if (mc.set.seed) mc.reset.stream()
  if (cores < 2L || length(X) < 2L) return(lapply(X, FUN, ...))
  jobs <- if (mc.preschedule) min(cores, length(X)) else length(X)
  share <- function(job) seq.int(job, length(X), by = jobs)
  work <- function(job) lapply(X = X[share(job)], FUN = FUN, ...)
  outcomes <- .run_forked(jobs, work, cores, mc.set.seed, mc.silent)
  answers <- vector("list", length(X))
  for (job in seq_len(jobs)) answers[share(job)] <- if (is.list(outcomes[[job]])) outcomes[[job]] else outcomes[job]
  names(answers) <- names(X)
  .warn_of_failed_jobs(outcomes, mc.preschedule, sys.call())
  answers
}

# The value or the error of `work` for each of `1:jobs`, or `NULL` for a process that gave neither.
.run_forked <- function(jobs, work, cores, sets_seed, silent) {
  streams <- lapply(seq_len(jobs), function(job) if (sets_seed) .next_job_stream())
  # The jobs share the folder of temporary files, which only this process can remove.
  tempdir()
  run <- function(job) {
    .begin_job(streams[[job]], sets_seed)
    .pack(try(work(job), silent = TRUE))
  }
  lapply(.fork_jobs(jobs, run, cores, silent), function(bytes) if (!is.null(bytes)) .unpack(bytes))
}

.warn_of_failed_jobs <- function(outcomes, prescheduled, call) {
  lost <- which(vapply(outcomes, is.null, NA))
  failed <- which(vapply(outcomes, inherits, NA, "try-error"))
  complain <- function(...) warning(simpleWarning(paste0(...), call))
  of_cores <- function(jobs, one, several) {
    if (length(jobs) == 1L) return(complain("scheduled core ", jobs, one, ", all values of the job will be affected"))
    complain("scheduled cores ", toString(jobs), several, ", all values of the jobs will be affected")
  }
  if (length(lost) > 0L && prescheduled) of_cores(lost, " did not deliver a result", " did not deliver results")
  if (length(lost) == 1L && !prescheduled) complain("1 parallel function call did not deliver a result")
  if (length(lost) > 1L && !prescheduled) complain(length(lost), " parallel function calls did not deliver results")
  if (length(failed) == 0L) return(NULL)
  if (!prescheduled) {
    complain(length(failed), " function calls resulted in an error")
  } else if (length(failed) == length(outcomes)) {
    complain("all scheduled cores encountered errors in user code")
  } else {
    of_cores(failed, " encountered error in user code", " encountered errors in user code")
  }
}

#' `mapply` spread over several processes.
mcmapply <- function(FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE, mc.preschedule = TRUE,
                     mc.set.seed = TRUE, mc.silent = FALSE, mc.cores = getOption("mc.cores", 2L), mc.cleanup = TRUE,
                     affinity.list = NULL) {
  FUN <- match.fun(FUN)
  step <- function(arguments) .mapply(FUN, lapply(arguments, list), MoreArgs)[[1L]]
  answers <- mclapply(.mapply(list, list(...), NULL), step, mc.preschedule = mc.preschedule, mc.set.seed = mc.set.seed,
                      mc.silent = mc.silent, mc.cores = mc.cores, mc.cleanup = mc.cleanup,
                      affinity.list = affinity.list)
  if (USE.NAMES && ...length() > 0L) answers <- .named_after(answers, ..1)
  # Simplifying would turn the other results into text.
  if (isFALSE(SIMPLIFY) || any(vapply(answers, inherits, NA, "try-error"))) return(answers)
  simplify2array(answers, higher = identical(SIMPLIFY, "array"))
}

#' `Map` spread over several processes.
mcMap <- function(f, ...) mcmapply(match.fun(f), ..., SIMPLIFY = FALSE)

#' Calls a vectorised function on parts of a vector in several processes, and joins the results.
pvec <- function(v, FUN, ..., mc.set.seed = TRUE, mc.silent = FALSE, mc.cores = getOption("mc.cores", 2L),
                 mc.cleanup = TRUE) {
  if (!is.vector(v)) stop("'v' must be a vector")
  if (!isTRUE(mc.cleanup)) stop("raot supports only the default of 'mc.cleanup'")
  cores <- as.integer(mc.cores)
  if (is.na(cores) || cores < 1L) stop("'mc.cores' must be >= 1")
  if (cores == 1L || length(v) == 0L) return(FUN(v, ...))
  if (mc.set.seed) mc.reset.stream()
  jobs <- min(cores, length(v))
  sizes <- length(v) %/% jobs + (seq_len(jobs) <= length(v) %% jobs)
  part <- function(job) {
    if (length(v) <= cores) v[[job]] else v[sum(sizes[seq_len(job - 1L)]) + seq_len(sizes[[job]])]
  }
  outcomes <- .run_forked(jobs, function(job) FUN(part(job), ...), cores, mc.set.seed, mc.silent)
  joined <- do.call(c, outcomes, quote = TRUE)
  if (length(joined) != length(v)) warning("some results may be missing, folded or caused an error")
  joined
}
