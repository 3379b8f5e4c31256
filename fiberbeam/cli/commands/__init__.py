"""One module a command, holding a function of the same name. What is slow to load is imported lazily."""
