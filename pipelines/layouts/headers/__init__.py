"""What a header or a label means: its field, its unit, and the size of a sieve that it names."""
