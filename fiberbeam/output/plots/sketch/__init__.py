"""A model before it is solved: in words, and as a drawing."""
