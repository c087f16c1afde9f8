//! What a program asks of its surroundings: options, the process, the clock and visibility.

mod environment;
mod finalizers;
mod options;
mod process;
mod visibility;
