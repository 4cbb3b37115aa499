"""In: the inputs of `inspect --open`. Out: a local page on which their plans are corrected, and a `soilbatch.toml`."""
