"""ACI 318-19: one-way and two-way shear."""
