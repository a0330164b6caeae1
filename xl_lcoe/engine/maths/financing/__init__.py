"""A plant under a deal: its nominal cash flow by year, and the price that earns a return."""
