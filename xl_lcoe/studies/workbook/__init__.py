"""A study as a workbook. `building.py` makes it, and each kind of study draws its own summary."""
