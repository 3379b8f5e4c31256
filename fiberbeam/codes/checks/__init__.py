"""The checks that read a model or a result, and judge it by a code's formulas."""
