"""The report on a table of plants: a summary, and a row of live formulas for each plant."""
