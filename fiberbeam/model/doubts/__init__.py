"""What is allowed in a model, but is likely to be a slip. Each is a warning."""
