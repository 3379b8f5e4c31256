"""Users' laws in a study. Their code goes to the workers with each model, since a worker cannot import a notebook."""

import io
import sys
import threading
from collections.abc import Mapping
from typing import Any

import cloudpickle

from fiberbeam.compiling.digest import digest
from fiberbeam.errors import ModelError
from fiberbeam.materials.fiber_law import LAWS, FiberLaw
from fiberbeam.materials.law import Material, Setting, is_built_in, respond
from fiberbeam.model.model import Model

_PICKLING = threading.Lock()  # cloudpickle keeps one list of the modules that it copies.


def _own_classes(material: Material) -> list[type]:
    return [kind for kind in type(material).__mro__ if issubclass(kind, Material) and not is_built_in(kind)]


def code_of(material: Material) -> str:
    """Text that changes when the user edits a material's law. It is empty for the package's own."""
    if not (classes := _own_classes(material)):
        return ""
    law = material.law(Setting())
    return digest((*classes, *vars(law).values()))


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, FiberLaw) and not is_built_in(thing):
            return FiberLaw, (thing.name, thing.one_fiber, thing.parameters, thing.state)
        return super().reducer_override(thing)


def _pickled(model: Model) -> bytes:
    own = [kind for material in model.materials.values() for kind in _own_classes(material)]
    names = {one.__module__ for one in (*own, *LAWS.values()) if not is_built_in(one)} & sys.modules.keys()
    with _PICKLING:
        modules = [sys.modules[name] for name in names - cloudpickle.list_registry_pickle_by_value()]
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            _Pickler(file := io.BytesIO()).dump(model)
        except Exception as error:
            raise ModelError(
                f"materials: your own law cannot be sent to the workers ({error}); "
                "keep open files and the like out of its class and functions, or give workers=1"
            ) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _PickledWhenSent:
    """Arrives as the bytes of a model. They are made only as it is sent, so a large study never holds them all."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (_pickled(self._model),)


def for_workers(jobs: Mapping[str, Model]) -> dict[str, Any]:
    """The jobs as `work.solve` takes them in another process. A law that cannot be sent or compiled is refused here."""
    sent: dict[str, Any] = dict(jobs)
    tried: set[type] = set()
    for name, model in jobs.items():
        if own := {type(one): one for one in model.materials.values() if one._stands_in or _own_classes(one)}:
            sent[name] = _PickledWhenSent(model)
            for kind in own.keys() - tried:
                respond(own[kind].law(Setting()), 0.0)  # Local workers then find its machine code in the cache.
                _pickled(model)
                tried.add(kind)
    return sent
