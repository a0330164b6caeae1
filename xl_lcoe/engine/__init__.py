"""The numpy engine. It knows no cell and no file.

The equations are in `maths`. The other folders hold what surrounds them: `arguments` declares and
checks what goes in, `results` what comes out, `times` matches series by their clocks, and `help`
describes it all to Python's tools.
"""
