"""What each column of a table means: the record of that, proposing one, and writing it out."""
