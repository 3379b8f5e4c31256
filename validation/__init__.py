"""Comparisons with laboratory tests and published results. `python -m validation` writes their pages."""
