"""Plots of the inside of a result: forces, the deformed shape, a section, and a fiber."""
