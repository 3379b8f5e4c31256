"""Sections cut into fibers, and the sum of their forces."""
