"""Where a table has its labels and its plants: in rows, in columns, or in long form."""
