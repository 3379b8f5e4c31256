"""The short forms, which expand into nodes, members and stages."""
