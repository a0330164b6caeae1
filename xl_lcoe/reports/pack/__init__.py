"""The pack: a workbook on one plant, with all that an investment committee asks of it.

Most sheets are live formulas. Those that only the engine can compute hold values, and are marked
as snapshots.
"""
