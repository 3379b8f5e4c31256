"""Turning Python into machine code. Everything that rests on the insides of Numba is here."""
