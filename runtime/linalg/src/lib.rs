//! R's linear algebra and model fitting kernels for raot.
