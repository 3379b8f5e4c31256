"""The cache of machine code, in new processes. One small law stands for the solver, which is cached in the same way."""

import os
import shutil
import subprocess
import sys

import pytest
from builders import ROOT
from numba.core.registry import cpu_target

from fiberbeam.compiling import code_cache

STRESS = """
import fiberbeam as fb
from fiberbeam.materials.law import Setting
from fiberbeam.materials.registry import respond
print(respond(fb.Elastic(E=1000).law(Setting()), [0.5])[0][0])
"""
# Windows refuses to read or replace a file that is being replaced.
LOCKED = """
from numba.core.caching import IndexDataCacheFile
def refuse(*_):
    raise PermissionError(13, "Access is denied")
IndexDataCacheFile._load_index = IndexDataCacheFile._save_index = refuse
"""


@pytest.fixture
def installed(tmp_path):
    """A read-only copy of the package. Root could write there all the same, so its files are compared too."""
    package = shutil.copytree(ROOT / "fiberbeam", tmp_path / "fiberbeam", ignore=shutil.ignore_patterns("__pycache__"))
    before = sorted(package.rglob("*"))
    folders = [package, *(path for path in before if path.is_dir())]
    for folder in folders:
        folder.chmod(0o555)
    yield tmp_path
    for folder in folders:
        folder.chmod(0o755)
    assert sorted(package.rglob("*")) == before


def start(folder, script=STRESS):
    settings = os.environ | {"XDG_CACHE_HOME": str(folder / "cache"), "NUMBA_CACHE_DIR": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-B", "-c", script], cwd=folder, env=settings, **pipes)


def compiled(process):
    """Whether it had to compile. Its answer must be right either way."""
    answer, said = process.communicate()
    assert answer.strip() == "500.0", said
    return "compiling" in said


def test_two_processes_fill_an_empty_cache_together_and_a_lock_on_it_costs_only_a_compilation(installed):
    assert any([compiled(process) for process in [start(installed), start(installed)]])  # noqa: C419  Wait for both.
    assert compiled(start(installed, LOCKED + STRESS))
    assert not compiled(start(installed))


def test_with_nowhere_to_write_it_compiles_in_memory(installed):
    (installed / "cache").write_text("A file, so no folder can be made here.")
    assert compiled(start(installed))


def test_checking_a_model_compiles_no_solver(installed):
    process = start(installed, f"import fiberbeam as fb; fb.check({str(ROOT / 'models/su_b2.toml')!r})")
    said = process.communicate()[1]
    assert process.returncode == 0, said
    assert [path.name.split(".")[0] for path in (installed / "cache").rglob("*.nbc")] == ["fiber_loop"]  # The bars'.


def test_code_that_names_a_module_that_has_moved_is_not_loaded(tmp_path, monkeypatch):
    def moved(*_):
        raise ModuleNotFoundError("No module named 'fiberbeam.moved'")

    monkeypatch.setattr(code_cache, "_folder", lambda: tmp_path)
    monkeypatch.setattr(code_cache.FunctionCache, "_load_overload", moved)
    assert code_cache._Cache(moved).load_overload((), cpu_target.target_context) is None


def test_an_edit_to_a_constant_in_another_file_is_noticed(installed):
    script = STRESS.replace("Elastic(E=1000)", "KentPark(fc=50, fc_residual=50)")
    script = script.replace("[0.5])[0][0]", "[-0.5])[0][0] * -10")
    assert compiled(start(installed, script))
    assert not compiled(start(installed, script))
    edit = "import fiberbeam.materials.concrete_cycles as cycles; cycles._TINY = 1e-29\n"
    assert compiled(start(installed, edit + script))
