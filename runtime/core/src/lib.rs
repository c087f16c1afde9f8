//! Values, frames, calls and conditions of the raot runtime.
