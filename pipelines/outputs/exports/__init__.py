"""Writes the result tables to a file or a database."""
