"""In: a grid of cells. Out: its tables, each under its header and with a sample in each row. See `grid.py`."""
