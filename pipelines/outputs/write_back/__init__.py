"""Writes an input again, with each row's results beside its own cells."""
