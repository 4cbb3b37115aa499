"""From the grids of a file to its tables, through a plan for each sheet. `sheets.py` runs the steps."""
