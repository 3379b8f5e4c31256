"""The structure's equations: strains from movements, internal forces, and the tangent stiffness and its solution."""
