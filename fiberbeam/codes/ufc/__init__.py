"""The rules of UFC 4-023-03, which read no result."""
