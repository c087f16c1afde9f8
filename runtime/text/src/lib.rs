//! R's strings, regular expressions and dates for raot.
