"""Questions put to anyone's Excel model: what its cells are, and how its results move."""
