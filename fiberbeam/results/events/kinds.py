"""The kinds of event that take strength away."""

LOSSES = ("fracture", "pull_out")
"""A layer of bars is lost."""

SUDDEN = ("shear", *LOSSES)
"""A way of carrying load ends at once."""

GRADUAL = ("core_crushing", "bar_buckling", "crushing")
"""The compression zone wears away. The gravest comes first."""

DAMAGE = (*SUDDEN, *GRADUAL)

FAILURES = tuple(kind for kind in DAMAGE if kind != "crushing")
"""A member has failed. One that has only lost its cover has not."""
