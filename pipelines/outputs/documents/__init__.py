"""Gathers the data of the dashboard and the report, and writes their files."""
