//! What `programs/parallel` cannot show of clusters: MPI, ports, native code and refusals.

use std::process::Command;

use raot_tests::{Outcome, Scratch, root, run};

fn built(source: &str) -> Scratch {
    let scratch = Scratch::default();
    let built = scratch.build(&scratch.write("script.R", source), &[]);
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    scratch
}

/// The ranks talk through shared memory, and may outnumber the processors.
fn under_mpirun(scratch: &Scratch, arguments: &[&str]) -> Outcome {
    let options =
        ["--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "--timeout", "120", "-n", "3"];
    run(Command::new("mpirun").args(options).arg(scratch.path("program")).args(arguments).env("RAOT_CHECK_LEAKS", "1"))
}

#[track_caller]
fn assert_prints(ran: &Outcome, expected: &str) {
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(0), expected), "{}", ran.stderr);
}

#[test]
fn a_simulation_prints_the_same_in_r_and_on_each_type_of_cluster() {
    let source = root().join("../examples/chains.R");
    let expected = std::fs::read_to_string(source.with_extension("out")).unwrap();
    let scratch = built(&std::fs::read_to_string(source).unwrap());
    assert_prints(&run(scratch.program().arg("PSOCK")), &expected);
    assert_prints(&run(scratch.program().arg("FORK")), &expected);
    assert_prints(&under_mpirun(&scratch, &["MPI"]), &expected);

    let alone = run(scratch.program().arg("MPI"));
    assert!(alone.status == Some(1) && alone.stderr.contains("mpirun or srun"), "{alone:?}");
    // Ranks that make no cluster of MPI are jobs of their own, and lose no output.
    let apart = under_mpirun(&scratch, &["PSOCK"]);
    assert_eq!((apart.status, apart.stdout.len()), (Some(0), 3 * expected.len()), "{apart:?}");
}

#[test]
fn the_death_of_a_worker_under_mpi_is_an_error() {
    let scratch = built(
        r#"library(parallel)
        say <- function(code) cat(tryCatch(unlist(code), error = conditionMessage), "\n")
        has_mpi <- function() any(grepl("libmpi", readLines("/proc/self/maps")))
        say(has_mpi())
        say(makeCluster(3, type = "MPI"))
        cl <- makeCluster(type = "MPI")
        say(c(length(cl), has_mpi()))
        say(makeCluster(1, type = "MPI"))
        say(lengths(clusterApplyLB(cl, 1:3, function(i) numeric(i * 1e5))))
        say(clusterApply(cl, 1:2, function(i) if (i == 1) tools::pskill(Sys.getpid(), 9L) else numeric(1e6)))
        say(clusterCall(cl[2], function() "fresh"))
        say(clusterCall(cl[1], function() "dead"))
        stopCluster(cl)
        cl <- makeCluster(2, type = "MPI", timeout = 2)
        say(parSapply(cl, 1:2, sqrt) > 1)
        say(clusterCall(cl, Sys.sleep, 600))"#,
    );
    let expected = "FALSE \nthis cluster needs 4 MPI ranks, one of them for the master, and has 3 \n2 1 \n\
        the other MPI ranks are in use; stop their cluster first \n100000 200000 300000 \n\
        error reading from connection \nfresh \nerror reading from connection \nFALSE TRUE \n\
        error reading from connection \n";
    assert_prints(&under_mpirun(&scratch, &[]), expected);
}

#[test]
fn local_workers_open_no_port_and_run_native_code() {
    let scratch = built(
        r#"library(parallel)
        cl <- makeCluster(1)
        kinds_of_socket <- function() {
          links <- Sys.readlink(dir("/proc/self/fd", full.names = TRUE))
          inodes <- gsub("\\D", "", grep("^socket", links, value = TRUE))
          is_listed <- function(inode) any(grepl(paste0(" ", inode, "$"), trimws(readLines("/proc/self/net/unix"))))
          c(length(inodes), all(vapply(inodes, is_listed, NA)))
        }
        cat(kinds_of_socket(), clusterCall(cl, kinds_of_socket)[[1]], "\n")

        # Boxed code and the evaluator would take many times as long as the master.
        in_frame <- function(turns) function() {
          start <- proc.time()[["user.self"]]
          total <- 0
          for (i in seq_len(turns)) total <- total + sqrt(i)
          c(total, proc.time()[["user.self"]] - start)
        }
        here <- in_frame(1e8)()
        there <- clusterCall(cl, in_frame(1e8))[[1]]
        cat(here[1] == there[1], there[2] < 3 * here[2] + 0.2, "\n")

        say <- function(code) cat(tryCatch(code, error = conditionMessage), "\n")
        say(makeCluster("elsewhere.invalid"))
        say(makeCluster(1, rscript = "R"))
        say(makeCluster(1, outfile = "/nonexistent/log"))"#,
    );
    let expected = "1 1 1 1 \nTRUE TRUE \n\
        raot starts workers only on this machine; for others, use mpirun and makeCluster(type = \"MPI\") \n\
        raot does not support the cluster option 'rscript' \n\
        cannot open file '/nonexistent/log': No such file or directory (os error 2) \n";
    assert_prints(&run(&mut scratch.program()), expected);
}
