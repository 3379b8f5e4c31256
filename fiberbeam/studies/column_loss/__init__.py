"""The studies of a lost column that take several runs."""
