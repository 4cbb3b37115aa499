"""In: a sheet that holds one sample as blocks and labelled values. Out: a table for each block."""
