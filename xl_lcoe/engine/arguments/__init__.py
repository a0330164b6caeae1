"""Declaring the arguments of the public functions, and checking what callers pass."""
