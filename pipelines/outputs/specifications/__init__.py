"""Reads a specification, and tests samples against it."""
