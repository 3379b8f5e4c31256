"""Finding and calling laws. A law enrols itself when its file is imported, as every file of this folder is here."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny

from fiberbeam import materials
from fiberbeam.compiling.fiber_loop import BATCH
from fiberbeam.compiling.linking import address
from fiberbeam.inputs.spec import by_type
from fiberbeam.materials.fiber_law import fiber_law as fiber_law
from fiberbeam.materials.law import TYPES, Law, Material, is_built_in
from fiberbeam.materials.law import respond as respond


def _read(table: Any) -> Any:
    reader: Any = by_type(*MATERIALS, *(kind for kind in TYPES.values() if not is_built_in(kind))).func
    if isinstance(table, Material) and hasattr(table, "type"):
        return table
    try:
        return reader(table)
    except ValueError as error:
        if str(error).startswith("there is no type") and "Did you mean" not in str(error):
            raise ValueError(f"{error}. For a law of your own, import its file in Python first") from None
        raise


AnyMaterial = Annotated[SerializeAsAny[Material], BeforeValidator(_read)]


def address_of(law: Law) -> int:
    """By which compiled code calls this law."""
    return _address(law.update)


@cache
def _address(update: Callable[..., None]) -> int:
    return address(getattr(update, "compiled", update), *BATCH)


for _module in pkgutil.iter_modules(materials.__path__):
    import_module(f"{materials.__name__}.{_module.name}")
MATERIALS = tuple(TYPES[name] for name in sorted(TYPES) if is_built_in(TYPES[name]))
