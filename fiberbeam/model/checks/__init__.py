"""What is wrong with a structure as a whole. A model with any of it is refused."""
