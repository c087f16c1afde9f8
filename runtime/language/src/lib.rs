//! R's code as data, environments and control builtins for raot.
