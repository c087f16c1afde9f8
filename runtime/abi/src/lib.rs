//! What the raot compiler and its runtime agree on.
