//! raot, an ahead-of-time compiler for R.
#![deny(unsafe_code)]

mod cache;
mod check;
mod codegen;
mod command;
mod copies;
mod driver;
mod emit;
mod export;
mod hir;
mod infer;
mod ir;
mod library;
mod link;
mod lower;
mod packages;
mod passes;
mod primitives;
mod reach;
mod resolve;
mod source;
mod specialise;
mod tools;

use std::process::ExitCode;

use source::failure;

fn main() -> ExitCode {
    let command = command::Command::from_arguments();
    std::panic::set_hook(Box::new(failure::keep_panic));
    let work = || failure::catching(|| command.execute());
    match std::thread::Builder::new().stack_size(driver::STACK_BYTES).spawn(work).map(std::thread::JoinHandle::join) {
        Ok(Ok(Ok(status))) => return status,
        Ok(Ok(Err(failure))) => eprint!("{}", failure.0),
        Ok(Err(_)) => {}
        Err(error) => eprintln!("error: cannot start a thread: {error}"),
    }
    ExitCode::FAILURE
}
