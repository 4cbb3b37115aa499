"""Infers a table's layout from its headers and first values, or asks. `inference.py` runs the steps."""
