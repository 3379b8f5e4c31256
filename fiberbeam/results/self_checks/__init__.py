"""A run's checks of its own balance and mesh."""
