"""In: a grid of cells, and reading options. Out: its tables, each with a layout that says what its columns hold."""
