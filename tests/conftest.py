import os

import pytest
from builders import ready, run

from fiberbeam.materials.fiber_law import LAWS
from fiberbeam.materials.law import TYPES, is_built_in

# The workers fill the cores, so threads within one would only wait for one another. Tests of threads ask for their own.
for name in ("FIBERBEAM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")


@pytest.fixture(scope="session")
def su_b2():
    """Specimen B2, run once for all the tests that only read it."""
    return run(ready("su_b2"))


@pytest.fixture(scope="module", autouse=True)
def _forget_own_laws():
    """A law that one test file declares would be offered to the next."""
    yield
    for known in (LAWS, TYPES):
        for name in [name for name, one in known.items() if not is_built_in(one)]:
            del known[name]
