"""What is unused, odd or contradictory in a table as it was read, and the advice on it."""
