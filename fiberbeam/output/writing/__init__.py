"""Putting files in a folder safely: all at once, and over nothing that belongs to the user."""
