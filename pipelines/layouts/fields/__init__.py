"""In: the headers and first values of one table. Out: its layout, or questions. `inference.py` runs the steps."""
