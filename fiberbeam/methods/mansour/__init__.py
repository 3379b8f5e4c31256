"""Mansour's (2016) iterative sectional model of a restrained beam. `analysis.method = "iterative"` selects it."""
