//! What the runtime has to do with the process, its threads and the system around them.

pub mod accounts;
pub mod crash;
pub mod executable;
pub mod options;
pub mod processor;
pub mod renviron;
pub mod signals;
pub mod thread;
