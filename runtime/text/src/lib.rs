//! R's strings and regular expressions for raot.
