"""The formulas of ACI 318-19, as plain functions of numbers."""
