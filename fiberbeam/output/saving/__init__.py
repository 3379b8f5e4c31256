"""Saving a result whole, and opening it in this release or any later one. docs/saved-results.md gives the format.

Nothing is meshed or solved again from the model, since a later release may do either differently.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.model.model import Model
from fiberbeam.output.run_files import SAVED
from fiberbeam.output.saving.archive import Arrays, damaged, read_archive, write_archive
from fiberbeam.output.saving.defaults import describe_defaults, restore_default
from fiberbeam.output.saving.fields import take
from fiberbeam.output.saving.given import given_keys, mark_given
from fiberbeam.output.saving.laws import describe_own_materials, with_own_materials
from fiberbeam.results.events.failure import add_failure
from fiberbeam.results.response import Named, Response


def save_result(path: Path, result: Response, run: Mapping[str, Any], arrays: Arrays) -> None:
    """`run` and `arrays` are what its method of analysis keeps."""
    model = result.model
    header: dict[str, Any] = {"method": model.analysis.method, "model": model.model_dump(), "summary": result.summary}
    header |= {"run": run, "given": given_keys(result.model), "defaults": describe_defaults(result)}
    header |= {"own_materials": own} if (own := describe_own_materials(result.model.materials)) else {}
    curve = {f"curve/{key}": values for key, values in result.curve.items()}
    write_archive(path, header | {"curve": list(result.curve)}, curve | arrays)


def open_result[Restored: Response](
    path: str | os.PathLike[str], result_type: Callable[[str], type[Restored]]
) -> Restored:
    """`result_type` gives the class for a method of analysis, whose `_restore` reads what that method kept."""
    file = Path(path)
    if file.is_dir() and not (file := file / SAVED).exists():
        raise ModelError(f"{path}: this folder has no {SAVED}; run the model again with --save")
    try:
        return _restore(*read_archive(file), result_type)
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


def _restore(header: Mapping[str, Any], arrays: Arrays, result_type: Callable[[str], Any]) -> Any:
    rows = header["summary"]["steps"] + 1
    take(arrays, "curve/load", rows)  # Before anything of that length is made.
    result = object.__new__(result_type(header["method"]))
    result.model = Model.model_validate(with_own_materials(header["model"], header.get("own_materials", {})))
    mark_given(result.model, header["given"])
    result._restore(header["run"], arrays, rows)
    result._saved_defaults = list(map(restore_default, header["defaults"]))
    result.summary = Named(header["summary"])
    result.curve = Named(
        {key: take(arrays, f"curve/{key}", rows, dtype=int if key == "stage" else float) for key in header["curve"]}
    )
    if "failure" not in result.summary:  # Format 1. It follows from the saved curve and events.
        add_failure(result.summary, result.curve, vars(result).get("_solution"))
    return result
