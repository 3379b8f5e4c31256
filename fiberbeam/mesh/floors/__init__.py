"""The mesh of each slab: where its cells lie, the lattice of strips that stands for them, and its loads."""
