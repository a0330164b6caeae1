"""Series with times: their clocks, their gaps, and matching them with one another."""
