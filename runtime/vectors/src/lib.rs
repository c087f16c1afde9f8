//! Building, sorting and matching R vectors for raot.
