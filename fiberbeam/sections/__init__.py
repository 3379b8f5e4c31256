"""The sections that users describe, and the geometry of their outlines."""
