"""What a cell holds: a number, a word, a mark for no value, or a label with its number."""
