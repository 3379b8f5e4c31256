"""Any spoiled file either runs or is refused cleanly."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from model.mutations import MODELS, QUICK_METHODS, STORED, outcome, saved

import fiberbeam as fb
from fiberbeam.inputs.units import convert
from fiberbeam.model.doubts.plausibility import warnings

RANDOM = st.randoms(use_true_random=True)  # Its seed is drawn, so it is repeatable too.


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_spoiled_model_runs_or_is_refused(path, tmp_path):
    outcomes = set()

    @seeded(60)
    @given(RANDOM)
    def spoil(random):
        outcomes.add(outcome(saved(path, random, tmp_path), is_method=False))

    spoil()
    assert {"refused", "completed"} <= outcomes


@seeded(150)
@given(st.sampled_from(QUICK_METHODS), RANDOM)
def test_a_spoiled_method_file_runs_or_is_refused(tmp_path, path, random):
    assert outcome(saved(path, random, tmp_path), is_method=True) in ("refused", "completed")


@seeded(300)
@given(st.sampled_from(MODELS), RANDOM)
def test_a_spoiled_model_that_loads_has_a_dump_that_means_the_same(tmp_path, path, random):
    try:
        model = fb.load(saved(path, random, tmp_path))
    except fb.ModelError as error:
        assert "Traceback" not in str(error) and "pydantic" not in str(error)
    else:
        again = fb.load(model.model_dump())
        # The dump is in N and mm, so it cannot keep a doubt about the unit of a bare number.
        ours, theirs = ([text for text in warnings(one) if "Bare numbers are" not in text] for one in (again, model))
        assert (again, ours) == (model, theirs)


@seeded(300)
@given(st.lists(st.sampled_from([*"0129.,e-*/^() ", "**", "mm", "kN", "km9", "nan", "__import__", "\u00b2"])))
def test_any_unit_string_is_a_finite_number_or_is_refused(pieces):
    try:
        assert abs(convert("1" + "".join(pieces), "length")) <= 1e30
    except ValueError as error:
        assert type(error) is ValueError
