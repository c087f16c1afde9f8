//! The runtime that raot links into compiled R programs.
