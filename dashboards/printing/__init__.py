"""The report and the sheet of a sample, as A4 pages."""
