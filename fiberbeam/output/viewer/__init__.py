"""A run in PyVista: in a window with a slider, or off screen as a picture or an animation."""
