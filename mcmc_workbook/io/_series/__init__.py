"""One series of counts from a table: which columns, which rows, and in what order of time."""
