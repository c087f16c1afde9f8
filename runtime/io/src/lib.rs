//! R's connections, files, tables and serialisation for raot.
