"""Elements: how nodal displacements strain sections, and how section forces load the nodes."""
