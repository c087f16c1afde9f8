//! R's conditions, options and functionals for raot.
