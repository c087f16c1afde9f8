# Expressions that run in copies of the process while it goes on.

# The process ids of the jobs that have not been collected, latest first, and the latest stream that a job was given.
.job_state <- new.env()

.uses_lecuyer <- function() RNGkind()[[1L]] == "L'Ecuyer-CMRG"

#' Makes the streams of later jobs follow from the present state of L'Ecuyer's generator.
mc.reset.stream <- function() {
  if (!.uses_lecuyer()) return(invisible())
  if (is.null(globalenv()$.Random.seed)) set.seed(NULL)
  assign("stream", globalenv()$.Random.seed, envir = .job_state)
}

# With L'Ecuyer's generator each job has a stream of its own. Otherwise this is `NULL`.
.next_job_stream <- function() {
  if (!.uses_lecuyer()) return(NULL)
  if (is.null(.job_state$stream)) return(mc.reset.stream())
  assign("stream", nextRNGStream(.job_state$stream), envir = .job_state)
}

.begin_job <- function(stream, sets_seed) {
  assign("running", NULL, envir = .job_state)
  if (sets_seed && is.null(stream)) set.seed(NULL) else if (sets_seed) .define_globally(".Random.seed", stream)
}

#' Evaluates an expression in a copy of this process. `mc.interactive = TRUE` is an error.
mcparallel <- function(expr, name, mc.set.seed = TRUE, silent = FALSE, mc.affinity = NULL, mc.interactive = FALSE,
                       detached = FALSE) {
  if (isTRUE(mc.interactive)) stop("raot does not support 'mc.interactive'")
  stream <- if (mc.set.seed) .next_job_stream()
  # The job shares the folder of temporary files, which only this process can remove.
  tempdir()
  caller <- parent.frame()
  work <- function() {
    .begin_job(stream, mc.set.seed)
    mcaffinity(mc.affinity)
    .pack(try(.force_in_eval(expr, caller), silent = TRUE))
  }
  job <- list(pid = .fork_job(work, silent, detached), fd = c(-1L, -1L))
  if (!detached) assign("running", c(job$pid, .job_state$running), envir = .job_state)
  if (!missing(name) && !is.null(name)) job$name <- as.character(name)[1L]
  structure(job, class = c("parallelJob", if (detached) "estrangedProcess" else "childProcess", "process"))
}

.process_ids <- function(jobs) {
  if (inherits(jobs, "process")) return(jobs$pid)
  if (is.numeric(jobs)) return(as.integer(jobs))
  if (!is.list(jobs) || !all(vapply(jobs, inherits, NA, "process"))) stop("invalid 'jobs' argument", call. = FALSE)
  vapply(jobs, function(job) job$pid, 0L, USE.NAMES = FALSE)
}

# A job's result in a list, or `NULL` if it ended without one.
.collect_job <- function(pid) {
  bytes <- .receive_answer(pid)
  .stop_worker(pid)
  assign("running", setdiff(.job_state$running, pid), envir = .job_state)
  if (!is.null(bytes)) list(.unpack(bytes))
}

#' The results of jobs that `mcparallel` started.
mccollect <- function(jobs, wait = TRUE, timeout = 0, intermediate = FALSE) {
  if (missing(jobs)) jobs <- .job_state$running
  if (length(jobs) == 0L) return(NULL)
  pids <- .process_ids(jobs)
  labels <- as.character(pids)
  if (is.list(jobs) && !inherits(jobs, "process")) labels <- unname(mapply(`%||%`, lapply(jobs, `[[`, "name"), labels))
  is_pending <- pids %in% .job_state$running & !duplicated(pids)
  for (pid in setdiff(pids, .job_state$running)) warning("cannot wait for child ", pid, " as it does not exist")
  if (!any(is_pending)) return(NULL)
  results <- structure(vector("list", length(pids)), names = labels)
  arrived <- integer()
  lost <- 0L
  while (any(is_pending)) {
    ready <- .await_answer(pids[is_pending], if (wait) Inf else if (length(arrived) == 0L) timeout else 0)
    if (ready == 0L) break
    job <- which(is_pending)[[ready]]
    is_pending[[job]] <- FALSE
    arrived <- c(arrived, job)
    result <- .collect_job(pids[[job]])
    if (is.null(result)) lost <- lost + 1L else results[job] <- result
    if (wait && is.function(intermediate)) intermediate(results)
  }
  if (lost == 1L) warning("1 parallel job did not deliver a result")
  if (lost > 1L) warning(lost, " parallel jobs did not deliver results")
  if (wait) results else if (length(arrived) > 0L) results[arrived[order(pids[arrived], decreasing = TRUE)]]
}
