"""Finds the forms of a sheet: samples that are written as blocks of readings and labelled values."""
