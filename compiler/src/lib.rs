//! An ahead-of-time compiler for R.
