"""`inspect.signature` evaluates annotations, so a name that only the type checker sees is an error at run time."""

import annotationlib
import inspect
import pkgutil

import fiberbeam


def test_every_annotation_can_be_evaluated():
    names = [one.name for one in pkgutil.walk_packages(fiberbeam.__path__, "fiberbeam.") if "__main__" not in one.name]
    checked = 0
    for name in names:
        own = [one for one in vars(pkgutil.resolve_name(name)).values() if getattr(one, "__module__", None) == name]
        members = [member for one in own if inspect.isclass(one) for member in vars(one).values()]
        for one in own + members:
            if inspect.isfunction(one) or inspect.isclass(one):
                checked += len(annotationlib.get_annotations(one))
    assert checked > len(names)
