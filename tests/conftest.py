import pytest
from builders import ready, run

from fiberbeam.materials.fiber_law import LAWS
from fiberbeam.materials.law import TYPES, is_built_in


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
