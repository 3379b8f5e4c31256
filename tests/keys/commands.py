"""What each command makes of a model, in a form that can be compared."""

import dataclasses
import hashlib
from contextlib import suppress
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.sparse import issparse

import fiberbeam as fb
from fiberbeam.inputs.spec import Spec
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.methods.mansour.path import follow
from fiberbeam.model.doubts import plausibility
from fiberbeam.model.structure import Structure
from fiberbeam.solver.plan import plan
from fiberbeam.solver.stages import solve

# These repeat an input, whether or not it was used.
_ECHOES = ("warnings", "factors", "limits", "scope", "removal_time", "damping")


def _check(model, _):
    found = fb.check(model)
    meshed = _meshed(model, build_mesh(model)) if model.analysis.method == "finite_element" else None
    return found.summary | {"text": found.report(), "mesh": meshed}


def _modes(model, _):
    return dict(fb.modes(model, 3)) | {"warnings": plausibility.warnings(model)}  # As the terminal has them.


def _sweep(model, _):
    (case,) = fb.sweep(model, grid={"format": [1]}, workers=1).cases
    return case.summary or _refuse(case)


def _refuse(case):
    assert case.status == "invalid", case.message
    raise fb.ModelError(case.message)


def _of_cases(study, cases):
    for case in cases:
        if case.summary is None:
            _refuse(case)
    return study.summary | {"runs": [case.summary for case in cases]}


def _scan(model, column):
    study = fb.scan(model, columns=[column], dynamic=True, bounds=False, workers=1)
    return _of_cases(study, study.cases)


def _envelope(model, _):
    study = fb.envelope(model, workers=1)
    return _of_cases(study, study.cases)


def _strengthen(model, column):
    options = {"columns": [column], "margin": 1e-3, "dynamic": True, "bounds": False, "tries": 1, "workers": 1}
    study = fb.strengthen(model, vary=["beam.top"], **options)
    return _of_cases(study, study.scan.cases)


COMMANDS = {
    "run": lambda model, _: fb.run(model).summary,
    "check": _check,
    "modes": _modes,
    "sweep": _sweep,
    "mesh-check": lambda model, _: fb.mesh_check(model).summary,
    "compare": lambda model, _: fb.compare(model).summary,
    "envelope": _envelope,
    "assess": lambda model, _: fb.assess(model, bounds=False).summary,
    "scan": _scan,
    "ufc": lambda model, column: fb.alternate_path(model, columns=[column]).summary,
    "strengthen": _strengthen,
}


def commands_for(model):
    """Those that take such a model."""
    names = ["run", "check", "sweep", "mesh-check"]
    if model.analysis.method == "iterative":
        return [*names, "compare"]
    names.append("modes")
    if model.combinations:
        names.append("envelope")
    if model.removal:
        names.append("assess")
    if model.frame or model.building:
        names += ["scan", "ufc", "strengthen"]
    return names


def _numbers(value, seen):
    """All that a value holds, but for the model's own tables: that a key was carried along is no use of it."""
    if isinstance(value, float | int | str):
        return repr(value).encode()
    if id(value) not in seen:  # Sections share their laws and fibers. The value is kept, so that its id stays its own.
        seen[id(value)] = value, hashlib.sha256(b" ".join(_parts(value, seen))).digest()
    return seen[id(value)][1]


def _parts(value, seen):
    if isinstance(value, np.ndarray) and not value.dtype.names:
        return [value.tobytes()]
    if isinstance(value, Spec | Structure) or callable(value):
        return []
    if isinstance(value, np.ndarray):
        value = [value[name] for name in value.dtype.names]
    elif issparse(value):
        value = [value.data, value.indices]
    elif isinstance(value, dict):
        value = [entry for key, entry in value.items() if key not in _ECHOES]
    elif dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, list | tuple):
        return [_numbers(entry, seen) for entry in value]
    assert " at 0x" not in repr(value), value
    return [repr(value).encode()]


def _digest(value):
    return _numbers(value, {})


def _meshed(model, mesh):
    return _digest([mesh, plan(model, mesh)])


def _warnings(value):
    for key, entry in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from entry if key == "warnings" else _warnings(entry)


class Answer(NamedTuple):
    """`marks` are digests: of each run's mesh and loads, then of its movements, and at last of the summary."""

    marks: list
    warnings: set


class _Enough(BaseException):
    """No command catches this."""


def answer(command, model, column, most=None):
    """With `most`, the command is stopped once it has made so many marks. Raises ModelError if it refuses."""
    marks, warnings = [], set()

    def mark(digest):
        marks.append(digest)
        if len(marks) == most:
            raise _Enough

    def watched_solve(mesh, stages, *more):
        mark(_digest([mesh, stages]))
        solution, stopped = solve(mesh, stages, *more)
        mark(_digest(solution.history.u))
        return solution, stopped

    def watched_follow(*given):
        path = follow(*given)
        mark(_digest([state.unknowns for state in path.states]))
        return path

    with (
        patch("fiberbeam.result.solve", watched_solve),
        patch("fiberbeam.methods.mansour.result.follow", watched_follow),
        suppress(_Enough),
    ):
        summary = COMMANDS[command](model, column)
        marks.append(_digest(summary))
        warnings.update(_warnings(summary))
    return Answer(marks, warnings)
