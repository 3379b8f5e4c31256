"""What a design code allows. Each code's folder has its formulas, and `checks` applies them to a result."""
