"""One section on its own: its moment-curvature curve and its interaction diagram."""
