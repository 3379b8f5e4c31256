"""What a member can take: shear, bond, buckling of bars and confinement, as plain functions of a section."""
