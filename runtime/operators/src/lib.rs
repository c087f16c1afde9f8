//! R's arithmetic, subscripts, attributes and summaries for raot.
