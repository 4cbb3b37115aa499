"""The registry: input fields, result columns, finding codes, options and limits. It imports nothing heavy."""
