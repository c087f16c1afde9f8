//! R's formatting and printing for raot.
