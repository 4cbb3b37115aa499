"""Shows how a file is read."""
