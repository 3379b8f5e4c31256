"""What a design code allows, and the checks of a result against that."""
