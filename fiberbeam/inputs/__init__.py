"""Reading what users write: files, keys and quantities, and the limits on their size."""
