"""All that rests on Numba's internals. tests/compiling/test_compiling.py fails, part by part, if they change.

compiled   `entry`, `kernel` and `inlined`: the three ways to compile a function
parts      how the last two are compiled only as parts of an entry
shared     `Shared`: named arrays that compiled code receives as one pointer
lanes      arithmetic on eight numbers at once; `vector` uses it for whole vectors
linking    `address` and `call`: calling code that was compiled by itself
threads    `run`: a loop that several threads share
fiber_loop the loop over many fibers of a law that is written for one
code_cache machine code on disk
digest     a name for all that a function is compiled from
interruption  Ctrl-C while the compiler is at work
"""
