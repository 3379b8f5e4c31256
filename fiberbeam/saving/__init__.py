"""Saving a result whole, and opening it in this release or any later one. docs/saved-results.md gives the format.

Nothing is meshed or solved again from the model, since a later release may do either differently.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.model.model import Model
from fiberbeam.output.write import SAVED
from fiberbeam.results.half_beam import HalfBeamResult
from fiberbeam.results.result import Named, Result
from fiberbeam.saving.archive import Arrays, damaged, read_archive, write_archive
from fiberbeam.saving.defaults import describe_defaults, restore_default
from fiberbeam.saving.fields import take
from fiberbeam.saving.given import given_keys, mark_given
from fiberbeam.saving.iterative import SavedIterativeResult, describe_iterative
from fiberbeam.saving.laws import describe_own_materials, with_own_materials
from fiberbeam.saving.solution import describe_run, restore_run


def save_result(result: Result, path: Path) -> None:
    if isinstance(result, HalfBeamResult):
        method, (run, arrays) = "iterative", describe_iterative(result)
    else:
        method, (run, arrays) = "finite_element", describe_run(result._mesh, result._solution)
    header: dict[str, Any] = {"method": method, "model": result.model.model_dump(), "summary": result.summary}
    header |= {"run": run, "given": given_keys(result.model), "defaults": describe_defaults(result)}
    header |= {"own_materials": own} if (own := describe_own_materials(result.model.materials)) else {}
    curve = {f"curve/{key}": values for key, values in result.curve.items()}
    write_archive(path, header | {"curve": list(result.curve)}, curve | arrays)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a file from `Result.save`, or the folder of a `fiberbeam run --save`.

    Raises ModelError if the file is damaged, too large, from a newer fiberbeam, or not a saved result.
    """
    file = Path(path)
    if file.is_dir() and not (file := file / SAVED).exists():
        raise ModelError(f"{path}: this folder has no {SAVED}; run the model again with --save")
    try:
        return _restore(*read_archive(file))
    except ModelError:
        raise
    except MemoryError:
        raise ModelError(f"{file}: the result does not fit in this computer's memory; open it on another") from None
    except NotImplementedError as error:
        raise ModelError(f"{file}: it uses {error}, which this fiberbeam does not have; upgrade fiberbeam") from None
    except KeyError as error:
        raise damaged(file, f"{error} is missing") from None
    except (ValueError, TypeError, IndexError, AttributeError, OverflowError) as error:
        raise damaged(file, str(error).partition("\n")[0]) from None


def _restore(header: Mapping[str, Any], arrays: Arrays) -> Result:
    result: Result
    rows = header["summary"]["steps"] + 1
    take(arrays, "curve/load", rows)  # Before anything of that length is made.
    if header["method"] == "iterative":
        result = SavedIterativeResult(header["run"], arrays, rows)
    elif header["method"] == "finite_element":
        result = Result.__new__(Result)
        result._mesh, result._solution = restore_run(header["run"], arrays, rows)
    else:
        raise NotImplementedError(f"the method {header['method']!r:.40}")
    result.model = Model.model_validate(with_own_materials(header["model"], header.get("own_materials", {})))
    mark_given(result.model, header["given"])
    if header["method"] == "finite_element":
        result._mesh = replace(result._mesh, corotational=result._corotational)
    result._saved_defaults = list(map(restore_default, header["defaults"]))
    result.summary = Named(header["summary"])
    result.curve = Named(
        {key: take(arrays, f"curve/{key}", rows, dtype=int if key == "stage" else float) for key in header["curve"]}
    )
    return result
