"""What `help()` and type checkers are told of the public functions."""
