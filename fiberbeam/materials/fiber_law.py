"""Declaring a law: one function for one fiber, with named parameters and named states."""

import math
import re
from collections import namedtuple
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from fiberbeam.compiling.digest import digest
from fiberbeam.compiling.fiber_loop import BATCH, loop_over
from fiberbeam.compiling.linking import address
from fiberbeam.errors import ModelError, unknown
from fiberbeam.materials.law import Law, enrol, is_built_in

LAWS: dict[str, FiberLaw] = {}
"""Every law that has been imported, by the name under which results are saved."""
_MARKS = [field.name for field in fields(Law)[4:]]
_PLAINER = {
    r"In '<class '.*?(\w+)'>': (.*)": r"its \1 has the wrong number of values: \2",
    r"Can't unify return type": "its returns differ in kind; give each the same results, and write 0.0 rather than 0",
    r"NRT required|Only accept returning of array": "it makes a list or an array; use single numbers or tuples",
    r"No definition for lowering .*\.(\w+) = ": r"it assigns to .\1; return a new state, and leave the old one alone",
    r"Untyped global name '(\w+)'": r"it uses \1, which is not a number, a tuple, an array or a function",
    r"Cannot bind 'args": "a function has the wrong number of arguments; a law takes (strain, p, old)",
    r"IMPORT_NAME": "it has an import inside it; move that to the top of the file",
}
NoState = namedtuple("NoState", "")


class FiberLaw:
    """A declared law. Python calls it as `Law.update`; within another law, a call is to its function of one fiber."""

    def __init__(self, name: str, one_fiber: Callable[..., Any], parameters: Any, state: Any) -> None:
        self.name, self.one_fiber, self.parameters, self.state = name, one_fiber, parameters, state
        self.__module__ = one_fiber.__module__
        self._latest: tuple[str, FiberLaw] | None = None

    def as_it_stands(self) -> FiberLaw:
        """Compiling freezes a law's helpers and constants, so a user who changes one in a notebook needs a new law."""
        if is_built_in(self):
            return self
        code = digest(self.one_fiber)
        if self._latest is None or self._latest[0] != code:
            self._latest = code, FiberLaw(self.name, self.one_fiber, self.parameters, self.state)
        return self._latest[1]

    def law(self, parameters: Sequence[float], modulus: float, **marks: Any) -> Law:
        """The law with these `parameters`, its first slope `modulus`, and any of the marks that `Law` lists."""
        names, states = getattr(self.parameters, "_fields", None), len(self.state._fields)
        if getattr(parameters, "_fields", names) != names or not self.fits(parameters, states):
            raise ModelError(f"the law {self.name!r} takes the parameters {names}; give them in its named tuple")
        if not all(issubclass(kind, int | float) or hasattr(kind, "dtype") for kind in set(map(type, parameters))):
            raise ModelError(f"the law {self.name!r} takes only numbers as parameters, not {parameters}")
        if not 0 <= modulus < math.inf:
            raise ModelError(f"the law {self.name!r} has a modulus of {modulus}; give its first slope, in MPa")
        for mark in marks.keys() - _MARKS:
            raise ModelError(f"the law {self.name!r}: {unknown('mark', mark, _MARKS)}")
        marks["softening"] = tuple(map(tuple, marks.get("softening", ())))
        return Law(self.as_it_stands(), states, tuple(parameters), modulus, **marks)

    def fits(self, parameters: Sequence[float], states: int) -> bool:
        """Whether these are its sizes. The compiled loop would read and write past any fewer."""
        if states != len(self.state._fields):
            return False
        return len(parameters) == len(self.parameters._fields) if self._is_named else self.parameters(parameters)

    @property
    def _is_named(self) -> bool:
        return hasattr(self.parameters, "_fields")

    @cached_property
    def compiled(self) -> Any:
        fault = f"the law {self.name!r} gave a stress, tangent or state that is not finite; fb.check_law shows where"
        names = self.parameters if self._is_named else None
        loop = loop_over(self.one_fiber, names, self.state, "" if is_built_in(self) else fault)
        try:
            address(loop, *BATCH)
        except (NumbaError, UnsupportedBytecodeError, TypeError, NotImplementedError) as error:
            state = f"{self.state.__name__}({', '.join(self.state._fields)})"
            raise ModelError(
                f"the law {self.name!r} cannot be compiled. It may use numbers, `math` and its own functions, and must "
                f"return the stress, the tangent and {state}, all numbers.\n{_cause(error)}"
            ) from None
        return loop

    def __call__(self, *batch: Any) -> Any:
        self.compiled(*batch)

    def __reduce__(self) -> tuple[Any, ...]:
        return _declared, (self.name,)


def _cause(error: Exception) -> str:
    """The compiler's first complaint and the user's line, without the trace of its own passes."""
    text = re.sub(r"\x1b\[\d*m|Failed in nopython mode.*\n", "", str(error)).strip()
    first = text.partition("\n")[0]
    if call := re.search(r">>> (.*)", text):
        first = f"This call cannot be compiled: {call[1]}"
    for sign, words in _PLAINER.items():
        if found := re.search(sign, text):
            first = found.expand(words)
    places = re.findall(r'File "(.+)", line (\d+):|(?: at|Raised from) (.+) \((\d+)\)', text)
    own = [f" ({a or c}, line {b or d})" for a, b, c, d in places if Path(a or c).name != "fiber_loop.py"]
    return first[:1].upper() + first[1:300].rstrip(".") + "".join(own[:1]) + "."


def _declared(name: str) -> FiberLaw:
    return LAWS[name]


def fiber_law(name: str, parameters: Any, state: Any = NoState) -> Callable[[Callable[..., Any]], FiberLaw]:
    """Declare `function(strain, p, old)`, which returns one fiber's stress, tangent and new state, as a law.

    `p` is the named tuple `parameters`, and `old` the named tuple `state`, whose numbers all start at zero.
    Results are saved under `name`. A law with any number of parameters gives, in place of their names, a function
    that says whether a list of them is whole; `p` is then an array.
    """
    if not (isinstance(name, str) and callable(parameters) and hasattr(state, "_fields")):
        raise ModelError('fiber_law takes a name and two named tuples, as in @fiber_law("mine", Parameters, State)')
    return lambda function: enrol(LAWS, name, FiberLaw(name, function, parameters, state))
