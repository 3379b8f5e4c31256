"""Code that differs in any way has another digest, and the same code has the same one in every process."""

import os
import subprocess
import sys

import pytest
from builders import ROOT

from fiberbeam.compiling import digest as digests
from fiberbeam.compiling.digest import digest

IMPORTS = """
import cmath, collections, dataclasses, enum, functools, math, re, types, typing
import numba, numpy as np
"""
READ = "K = {}\ndef f(x): return K"
EDITS = [
    *(
        ("def f(x): return " + code, old, new)
        for code, old, new in [
            ("x[{}]", "1:3", "1:4"),
            ("x[{}]", "1:", ":1"),
            ("x[{}, 0]", "::2", "::3"),
            ("x[{}]", "..., 0", "0, ..."),
            ("x[{}]", "None, 0", "0, None"),
            ("x in {{{}}}", "'a', 'b', 'c'", "'a', 'b', 'd'"),
            ("{}", "b'a'", "b'b'"),
            ("{}", "(1, True)", "(1, 1)"),
            ("{}", "0.0", "-0.0"),
            ("{}", "((1, 2), 3)", "((1,), 2, 3)"),
            ("lambda: x[{}]", ":1", ":2"),
        ]
    ),
    *(
        (READ, old, new)
        for old, new in [
            ("None", "..."),
            ("[1, 2]", "[1, 3]"),
            ("[1, 2]", "(1, 2)"),
            ("{'a': 1}", "{'a': 2}"),
            ("{'a': 1}", "{'b': 1}"),
            ("{'a', 'b', 'c', 1.5}", "{'a', 'b', 'c', 2.5}"),
            ("range(3)", "range(4)"),
            ("bytearray(1)", "bytearray(2)"),
            ("np.zeros((2, 3))", "np.zeros((3, 2))"),
            ("np.zeros(2)", "np.zeros(2, int)"),
            ("np.arange(5000)", "np.where(np.arange(5000) == 2500, 0, np.arange(5000))"),
            ("np.array([[1], None], object)", "np.array([[2], None], object)"),
            ("np.float64(0)", "np.int64(0)"),
            ("np.dtype('f4')", "np.dtype('f8')"),
            ("np.dtype([('a', 'f8')])", "np.dtype([('b', 'f8')])"),
            ("np.float32", "np.float64"),
            ("numba.float32", "numba.float64"),
            ("ValueError", "KeyError"),
            ("math", "cmath"),
            ("math.exp", "cmath.exp"),
            ("(np.sin,)", "(np.cos,)"),
            ("np.mean", "np.median"),
            ("re.compile('a')", "re.compile('b')"),
            ("collections.deque([1])", "collections.deque([2])"),
            ("collections.OrderedDict(a=1)", "collections.OrderedDict(a=2)"),
            ("types.MappingProxyType({1: 1})", "types.MappingProxyType({1: 2})"),
            ("types.SimpleNamespace(a=1)", "types.SimpleNamespace(a=2)"),
            ("functools.partial(max, 1)", "functools.partial(max, 2)"),
            ("functools.cache(lambda: 1.5)", "functools.cache(lambda: 2.5)"),
            ("enum.IntEnum('E', 'a b').a", "enum.IntEnum('E', 'a b').b"),
            ("enum.Enum('E', {'a': 1})", "enum.Enum('E', {'a': 2})"),
            ("collections.namedtuple('P', 'a b')(1, 2)", "collections.namedtuple('P', 'b a')(1, 2)"),
            ("collections.namedtuple('P', 'a', defaults=[1])", "collections.namedtuple('P', 'a', defaults=[2])"),
            ("numba.njit(lambda: 1)", "numba.njit(lambda: 1, fastmath=True)"),
            ("numba.vectorize(lambda x: 1.5)", "numba.vectorize(lambda x: 2.5)"),
        ]
    ),
    ("def f(x, *, k={}): return k", "1", "2"),
    ("def f(x, a={}): return a", "None", "0"),
    ("def f({}): return 0", "a, b", "b, a"),
    ("def f({}): return a", "a", "*a"),
    ("A, B = {}\ndef f(x): return A, B", "None, 1", "1, None"),
    ("g, h = lambda: 1, lambda: 2\nK = g, h, {}\ndef f(x): return K", "g", "h"),
    ("def outer(k): return lambda: k\nf = outer({})", "[1]", "[2]"),
    ("K = [{}]\nK.append(K)\ndef f(x): return K", "1", "2"),
    ("def f(x): return K\nK = {{f, {}}}", "1", "2"),
    ("K = {}\ndef f(x):\n class C: k = K\n return C", "1", "2"),
    ("K = {}\ndef f(x): return " + "".join(f"x.a{n}, " for n in range(300)) + "K", "1", "2"),
    ("m = types.ModuleType('m')\nm.k = {}\ndef f(x): return m.k", "[1]", "[2]"),
    ("lazy from math import {} as K\ndef f(x): return K", "pi", "e"),
    ("class C:\n k: int = {}\n def g(self): return self.k\nc = C()\ndef f(x): return c.g()", "1", "2"),
    ("class C:\n @staticmethod\n def g(): return {}\ndef f(x): return C.g()", "1", "2"),
    ("@dataclasses.dataclass\nclass C:\n k: int\nc = C({})\ndef f(x): return c.k", "1", "2"),
]


def function(source, module="mine"):
    exec(IMPORTS + source, scope := {"__name__": module})
    return scope["f"]


@pytest.mark.parametrize(("source", "old", "new"), EDITS, ids=[new for _, _, new in EDITS])
def test_any_edit_changes_the_digest(source, old, new):
    before, again, after = (digest(function(source.format(one))) for one in (old, old, new))
    assert before == again != after


def test_the_exception_table_counts():
    guarded = function("def f(x):\n try: return 1 / x\n except Exception: return 0")
    assert digest(guarded.__code__) != digest(guarded.__code__.replace(co_exceptiontable=b""))


def test_a_module_whose_name_starts_as_a_librarys_is_read():
    assert digest(function(READ.format(1), "numpy_laws")) != digest(function(READ.format(2), "numpy_laws"))


def test_comments_and_unread_variables_do_not_count():
    assert digest(function("def f(old): return old.stress")) == digest(
        function("stress = [1]\n# A comment\ndef f(old): return old.stress")
    )


def test_the_versions_of_python_and_numba_count(monkeypatch):
    import numba

    assert {sys.version, numba.__version__} <= set(digests.VERSIONS)
    before = digest(1)
    monkeypatch.setattr(digests, "VERSIONS", ("another", *digests.VERSIONS[1:]))
    assert digest(1) != before


def test_every_process_finds_the_same_digests_even_after_a_run():
    """Those of the edits above, and of every compiled function in the package."""
    script = """
import pkgutil, sys, fiberbeam
from compiling.test_digest import EDITS, digest, function
from fiberbeam.studies.batch.work import warm_up
modules = [pkgutil.resolve_name(one.name) for one in pkgutil.walk_packages(fiberbeam.__path__, "fiberbeam.")
           if one.name.split(".")[1] in ("solver", "materials", "sections", "elements")]
if sys.argv[1] == "1":
    warm_up()
for source, old, _ in EDITS:
    print(digest(function(source.format(old))), repr(old))
for module in modules:
    for name, one in vars(module).items():
        if hasattr(one, "py_func") or hasattr(one, "one_fiber"):
            print(digest(one), module.__name__, name)
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script, seed],
            env=os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])},
            text=True,
        ).splitlines()
        for seed in "12"
    )
    assert len(first) > len(EDITS) + 100
    assert first == second
