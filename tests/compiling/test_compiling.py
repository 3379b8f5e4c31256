"""Each part of `fiberbeam.compiling` rests on Numba's internals. The first failure here names the one that changed."""

import copy
import signal
import time

import numpy as np
import pytest

from fiberbeam.compiling import threads
from fiberbeam.compiling.compiled import Floats, Record, aligned, entry, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, if_below, pick, place, rows, scratch
from fiberbeam.compiling.linking import address, ask
from fiberbeam.compiling.power import power
from fiberbeam.compiling.shared import Shared, record


class Inner(Shared):
    table: Floats
    offset: int


class Outer(Shared):
    counts: Record
    inner: Inner


def test_parts_are_compiled_once_into_their_callers():
    double = kernel(lambda x: 2 * x)
    both = inlined(lambda x: double(x) + double(1) + double(2))
    assert entry(lambda x: both(x))(10) == 26
    assert len(double.overloads) == 1
    assert not next(iter(double.overloads.values())).library.get_pointer_to_function("any")


def test_shared_arrays_reach_compiled_code_and_a_copy_has_its_own():
    @entry
    def bump(outer):
        outer.counts.calls += 1
        outer.inner.table[1, 2] += outer.inner.offset
        return outer.inner.table.shape

    outer = Outer(record(np.dtype([("other", "f8"), ("calls", "i8")])), Inner(np.zeros((2, 3)), 5))
    assert bump(outer) == (2, 3)
    assert outer.counts.calls == 1
    assert outer.inner.table.tolist() == [[0, 0, 0], [0, 0, 5]]
    bump(Outer(outer.counts, copy.deepcopy(outer.inner)))
    assert outer.inner.table[1, 2] == 5
    with pytest.raises(TypeError, match="contiguous"):
        Inner(np.zeros((2, 3)).T, 0)._numba_type_  # noqa: B018


def test_lanes_work_on_eight_numbers_at_once():
    @entry
    def clipped(values, order, found):
        own = scratch(1)
        own[0] = pick(values, order, 0)
        place(found, order, 0, if_below(own[0], 3.0, -own[0], 2.0 * rows(values, 0)[0] / 4.0))

    values, found, order = aligned(WIDTH), np.zeros(WIDTH), np.array([*range(WIDTH - 1), -1])
    values[:] = np.arange(WIDTH)
    clipped(values, order, found)
    assert found.tolist() == [0, -1, -2, 1.5, 2, 2.5, 3, 0]


def test_a_call_by_address_returns_its_answer_or_its_error():
    @entry
    def halve(number):
        if number % 2:
            raise ValueError("odd")
        return number // 2

    through = entry(lambda place, number: ask(place, (number,)))
    assert through(address(halve, 0), 10) == 5
    with pytest.raises(ValueError, match="odd"):
        through(address(halve, 0), 7)


@pytest.mark.parametrize("count", [1, 3])
def test_threads_do_each_task_once(count):
    class Tally(Shared):
        pool: threads.Pool
        done: Floats

    @entry
    def tick(tally, task, thread):
        tally.done[task] += 1

    @entry
    def repeat(tally):
        for _ in range(2000):
            threads.run(tally, 0)

    tally = Tally(threads.new_pool(count, [50], 100_000), np.zeros(50))
    threads.set_loops(tally, [tick])
    with threads.other_threads(tally):
        repeat(tally)
    assert (tally.done == 2000).all()


def test_a_power_in_plain_arithmetic_is_the_librarys():
    raised, draw = entry(lambda base, exponent: power(base, exponent)), np.random.default_rng(0)
    pairs = [(1.0, 3.0), (0.5, 1.0), *zip(10 ** draw.uniform(-16, 1, 500), draw.uniform(-8, 8, 500), strict=True)]
    assert [raised(*pair) for pair in pairs] == pytest.approx([a**b for a, b in pairs], rel=1e-13, abs=0)
    assert 0 <= raised(1e-16, 500.0) < 1e-300


def test_ctrl_c_is_not_lost_while_llvm_calls_back(monkeypatch):
    presses = [signal.SIGINT]

    def press(library, *_):
        if presses:
            signal.raise_signal(presses.pop())

    function = entry(lambda x: x + 1)
    engine = function.targetctx.codegen()._engine._ee
    monkeypatch.setattr(engine, "_object_cache_notify", press)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
    try:
        with pytest.raises(KeyboardInterrupt):
            function(1)
            for _ in range(1000):
                time.sleep(0.01)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
