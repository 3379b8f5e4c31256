"""UFC 4-023-03: the alternate path method."""
