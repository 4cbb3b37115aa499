"""In: paths and options. Out: a store whose raw parts and results are up to date, and a summary of the run."""
