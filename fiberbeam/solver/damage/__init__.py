"""What is held still while a step is solved, so that the step is the minimum of a potential.

Each mechanism is one file, with its state, a `build` and its compiled functions. `update.py` lists them all.
"""
