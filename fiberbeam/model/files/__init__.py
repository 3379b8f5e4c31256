"""Reading, changing and writing model files."""
