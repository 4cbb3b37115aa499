"""Says why a sample has its classes."""
