# Making and stopping clusters, and handing tasks to their workers.

.cluster_state <- new.env()

# These tune R's sockets and the start of its workers. Here there is no socket with an address, and nothing to tune.
.socket_options <- c("master", "port", "setup_timeout", "setup_strategy", "homogeneous", "methods", "useXDR")

.cluster_options <- function(outfile = "/dev/null", timeout = Inf, ...) {
  others <- setdiff(names(list(...)) %||% rep("", ...length()), .socket_options)
  if (length(others) > 0L) stop("raot does not support the cluster option '", others[[1L]], "'", call. = FALSE)
  outfile <- outfile %||% ""
  if (!is.character(outfile) || length(outfile) != 1L || is.na(outfile)) stop("invalid 'outfile'", call. = FALSE)
  if (!is.numeric(timeout) || length(timeout) != 1L || !isTRUE(timeout > 0)) stop("invalid 'timeout'", call. = FALSE)
  list(outfile = path.expand(outfile), timeout = timeout)
}

.cluster_node <- function(worker, host, rank, options, class) {
  structure(list(con = structure(worker, timeout = options$timeout), host = host, rank = rank), class = class)
}

#' Starts workers: new processes for "PSOCK", copies of this one for "FORK", and the other ranks for "MPI".
makeCluster <- function(spec, type = "PSOCK", ...) {
  switch(type,
    PSOCK = ,
    SOCK = makePSOCKcluster(names = spec, ...),
    FORK = makeForkCluster(nnodes = spec, ...),
    MPI = .make_mpi_cluster(if (!missing(spec)) spec, ...),
    stop("unknown cluster type")
  )
}

#' Starts workers on this machine that have nothing defined. They open no port, so the options for sockets do nothing.
#' Other hosts are an error, as are `rscript`, `rscript_args`, `rshcmd`, `user`, `manual` and `renice`.
makePSOCKcluster <- function(names, ...) {
  if (is.numeric(names)) {
    count <- as.integer(names[1L])
    if (is.na(count) || count < 1L) stop("numeric 'names' must be >= 1")
    names <- rep("localhost", count)
  }
  if (!is.character(names) || !all(names %in% c("localhost", "127.0.0.1", Sys.info()[["nodename"]]))) {
    stop("raot starts workers only on this machine; for others, use mpirun and makeCluster(type = \"MPI\")")
  }
  options <- .cluster_options(...)
  start <- function(at) .cluster_node(.start_worker(options$outfile), names[[at]], at - 1, options, "SOCKnode")
  structure(lapply(seq_along(names), start), class = c("SOCKcluster", "cluster"))
}

#' Starts workers that are copies of this process.
makeForkCluster <- function(nnodes = getOption("mc.cores", 2L), ...) {
  nnodes <- as.integer(nnodes)
  if (is.na(nnodes) || nnodes < 1L) stop("'nnodes' must be >= 1")
  options <- .cluster_options(...)
  # The workers share the folder of temporary files, which only this process can remove.
  tempdir()
  start <- function(rank) {
    .cluster_node(.fork_worker(.run_task, options$outfile), "localhost", rank, options, c("forknode", "SOCK0node"))
  }
  structure(lapply(seq_len(nnodes), start), class = c("SOCKcluster", "cluster"))
}

.make_mpi_cluster <- function(count, ...) {
  if (!is.null(count) && !(is.numeric(count) && length(count) == 1L && isTRUE(count >= 1))) {
    stop("an MPI cluster takes the number of workers, or nothing for all the other ranks", call. = FALSE)
  }
  options <- .cluster_options(...)
  workers <- .start_ranks(count %||% 0L, options$outfile)
  node <- function(rank) .cluster_node(workers[[rank]], NA_character_, rank, options, "MPInode")
  structure(lapply(seq_along(workers), node), class = c("MPIcluster", "cluster"))
}

#' Ends the workers of a cluster.
stopCluster <- function(cl = NULL) {
  cl <- .chosen_cluster(cl)
  if (identical(cl, getDefaultCluster())) setDefaultCluster(NULL)
  for (node in cl) .stop_worker(node$con)
}

#' Registers the cluster that stands for `cl = NULL`.
setDefaultCluster <- function(cl = NULL) {
  assign("default", if (!is.null(cl)) .chosen_cluster(cl), envir = .cluster_state)
}

#' The registered cluster, or `NULL`.
getDefaultCluster <- function() .cluster_state$default

.chosen_cluster <- function(cl) {
  cl <- cl %||% getDefaultCluster()
  if (is.null(cl)) stop(simpleError("no cluster 'cl' supplied and none is registered", quote(defaultCluster(cl))))
  if (!inherits(cl, "cluster")) stop(simpleError("not a valid cluster", quote(checkCluster(cl))))
  cl
}

`[.cluster` <- function(cl, ...) structure(unclass(cl)[...], class = class(cl))

print.SOCKcluster <- function(x, ...) {
  hosts <- unique(vapply(x, function(node) node$host, ""))
  cat("socket cluster with ", length(x), " nodes on host", if (length(hosts) > 1L) "s", " ", toString(sQuote(hosts)),
      "\n", sep = "")
  invisible(x)
}

print.SOCKnode <- function(x, ...) {
  cat("node of a socket cluster on host ", sQuote(x$host), " with pid ", x$con, "\n", sep = "")
  invisible(x)
}

print.SOCK0node <- function(x, ...) print.SOCKnode(x, ...)

print.MPIcluster <- function(x, ...) {
  cat("MPI cluster with", length(x), "nodes\n")
  invisible(x)
}

# What a worker does with each message. An error becomes its answer.
.run_task <- function(bytes) {
  tryCatch({
    task <- .unpack(bytes)
    .pack(do.call(task$fun, task$args, quote = TRUE, envir = globalenv()))
  }, error = function(problem) .pack(structure(conditionMessage(problem), class = c("snow-try-error", "try-error"))))
}

.assign_task <- function(node, fun, args) .send_task(node$con, .pack(list(fun = fun, args = args)))

# Waits for one of the nodes, and gives its position and its answer.
.next_answer <- function(nodes) {
  workers <- vapply(nodes, function(node) c(node$con), 0L)
  position <- .await_answer(workers, attr(nodes[[1L]]$con, "timeout"))
  bytes <- if (position > 0L) .receive_answer(workers[[position]])
  if (is.null(bytes)) stop(simpleError("error reading from connection", quote(unserialize(node$con))))
  list(position = position, value = .unpack(bytes))
}

.without_remote_errors <- function(answers) {
  failures <- Filter(function(answer) inherits(answer, "try-error"), answers)
  if (length(failures) == 0L) return(answers)
  many <- paste(length(failures), "nodes produced errors; first error: ")
  text <- paste0(if (length(failures) == 1L) "one node produced an error: " else many, failures[[1L]])
  stop(simpleError(text, quote(checkForRemoteErrors(val))))
}

# Calls `fun` with `arguments_of(task)` for each of `count` tasks. A free node takes the next one if `is_balanced`.
# Otherwise the nodes take them in turn, so that each draws the same random numbers every time.
.run_tasks <- function(cl, fun, count, arguments_of, is_balanced = FALSE) {
  nodes <- unclass(.chosen_cluster(cl))
  if (count == 0L || length(nodes) == 0L) return(invisible())
  answers <- vector("list", count)
  running <- rep(NA_integer_, length(nodes))
  running[seq_len(min(count, length(nodes)))] <- seq_len(min(count, length(nodes)))
  for (task in running[!is.na(running)]) .assign_task(nodes[[task]], fun, arguments_of(task))
  for (finished in seq_len(count)) {
    awaited <- if (is_balanced) which(!is.na(running)) else which.min(running)
    answer <- .next_answer(nodes[awaited])
    free <- awaited[[answer$position]]
    answers[running[[free]]] <- list(answer$value)
    task <- finished + length(nodes)
    running[[free]] <- if (task <= count) task else NA_integer_
    if (task <= count) .assign_task(nodes[[free]], fun, arguments_of(task))
  }
  .without_remote_errors(answers)
}
