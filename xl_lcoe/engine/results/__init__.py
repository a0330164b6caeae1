"""What the public functions return where that is more than one number."""
