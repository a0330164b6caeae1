"""Apply a reading to its cells, to give the fields of a Plant. Nothing here guesses."""
