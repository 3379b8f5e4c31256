"""The least reinforcement with which a frame bears the loss of its columns."""
