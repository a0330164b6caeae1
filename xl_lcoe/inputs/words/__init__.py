"""What labels, units and numbers mean. The vocabulary and the conventions are data."""
