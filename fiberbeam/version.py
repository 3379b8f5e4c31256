"""The release, which every summary and saved result records."""

__version__ = "0.2.0"
