//! R's dates and times for raot.
