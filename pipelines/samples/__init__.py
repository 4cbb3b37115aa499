"""In: a batch of raw rows. Out: its samples, each with its key and its readings as numbers, and the findings."""
