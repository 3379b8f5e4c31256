"""`fb.check_law` names each fault, and a law that cannot be compiled says why."""

import math
import random
import re
from collections import namedtuple

import pytest

import fiberbeam as fb

Parameters, State = namedtuple("Parameters", "modulus fy"), namedtuple("State", "plastic")
TABLE = {"slope": 1.0}


def material(function, **marks):
    declared = fb.fiber_law("on_trial", Parameters, State)(function)

    class OnTrial(fb.Material):
        type: str = "on_trial"

        def law(self, setting):
            return declared.law(Parameters(2e5, 400.0), 2e5, **marks)

    return OnTrial()


def plastic(strain, p, old):
    trial = p.modulus * (strain - old.plastic)
    stress = min(max(trial, -p.fy), p.fy)
    return stress, p.modulus if stress == trial else 0.0, State(strain - stress / p.modulus)


def elastic_tangent(strain, p, old):
    stress, _, new = plastic(strain, p, old)
    return stress, p.modulus, new


def wrong_only_in_reverse(strain, p, old):
    stress, tangent, new = plastic(strain, p, old)
    return stress, tangent + (100.0 if old.plastic > 0.01 and stress < 0 else 0.0), new


def noisy(strain, p, old):
    stress, tangent, new = plastic(strain, p, old)
    return stress, tangent, State(new.plastic + 1e-9 * random.random())


def breaks(strain, p, old):
    return (p.modulus * strain, p.modulus, old) if strain < 0.0123 else (p.modulus * strain - 1.0, p.modulus, old)


def creeps_at_each_step(strain, p, old):
    return p.modulus * (strain - old.plastic), p.modulus, State(old.plastic + 0.01 * (strain - old.plastic))


def unloads_above_its_loading(strain, p, old):
    """A spring beside a slider whose friction pushes the way that it moves."""
    stress, tangent, new = plastic(strain, p, old)
    return 2 * p.modulus * strain - stress, 2 * p.modulus - tangent, new


def root_of_a_push(strain, p, old):
    return p.modulus * strain, p.modulus, State(math.sqrt(strain + 0.01))


def prestressed(strain, p, old):
    return p.modulus * strain + 5.0, p.modulus, old


def half_as_stiff(strain, p, old):
    return p.modulus * strain / 2, p.modulus / 2, old


def softens(strain, p, old):
    stress = p.modulus * strain * math.exp(-abs(strain) / 0.002)
    return stress, p.modulus * (1 - abs(strain) / 0.002) * math.exp(-abs(strain) / 0.002), old


def faults(sample, **keys):
    with pytest.raises(fb.ModelError) as error:
        fb.check_law(sample, **keys)
    return dict(line.split(": ", 1) for line in str(error.value).splitlines()[1:])


def test_a_sound_law_passes():
    fb.check_law(material(plastic))


@pytest.mark.parametrize(
    ("function", "kind", "where"),
    [
        (
            elastic_tangent,
            "tangent",
            r"it is 200000 MPa, but the stress has a slope of 0, at a strain .* first loading",
        ),
        (wrong_only_in_reverse, "tangent", "after the strains 0.0"),
        (noisy, "purity", "state.plastic is .* and then"),
        (breaks, "jump", r"jumps by -1 MPa at a strain of 0\.0123 "),
        (creeps_at_each_step, "steps", "in one step but"),
        (unloads_above_its_loading, "dissipation", "creates energy"),
        (root_of_a_push, "finite", r"state.plastic is nan at a strain of -0\.0[1-4]"),
        (half_as_stiff, "start", "100000 MPa but the modulus is given as 200000"),
    ],
)
def test_each_fault_is_named_alone_with_its_place(function, kind, where):
    found = faults(material(function))
    assert list(found) == [kind] and re.search(where, found[kind]), found


def test_a_law_must_start_unstressed():
    assert "5 MPa before any strain" in faults(material(prestressed))["start"]


def test_the_check_goes_only_as_far_as_it_is_asked():
    fb.check_law(material(breaks), strain=0.01)


def test_a_law_must_not_soften_where_the_solver_will():
    fb.check_law(material(softens))
    assert list(faults(material(softens, softening=[(0.002, 1.0), (0.01, 0.1)]))) == ["softening"]


@pytest.mark.parametrize(("given", "keys"), [(fb.Rebar, {}), (fb.Elastic(E=1000), {"strain": 5})])
def test_wrong_arguments_are_refused(given, keys):
    with pytest.raises(fb.ModelError, match=r"takes a material|greatest strain"):
        fb.check_law(given, **keys)


def forgets_to_return(strain, p, old):
    if strain > 0:
        return strain, 1.0, old


def assigns(strain, p, old):
    old.plastic = strain
    return strain, 1.0, old


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda strain, p, old: (strain, 1.0, State(strain, strain)), "Its State has the wrong number of values"),
        (lambda strain, p, old: (strain, 1.0, (strain, strain)), "third result must be a State"),
        (lambda strain, p, old: (strain, 1.0), "does not return three results"),
        (lambda strain, p: (strain, 1.0, State(0.0)), r"a law takes \(strain, p, old\)"),
        (lambda strain, p, old: (p.E * strain, 1.0, old), r"attribute 'E'.*test_law_check.py, line \d+"),
        (lambda strain, p, old: (TABLE["slope"], 1.0, old), "It uses TABLE"),
        (lambda strain, p, old: ([strain, 1.0][0], 1.0, old), "It makes a list"),
        (forgets_to_return, "without a return"),
        (assigns, r"assigns to \.plastic"),
    ],
)
def test_a_law_that_cannot_be_compiled_says_why_in_two_lines(function, cause):
    with pytest.raises(fb.ModelError, match=rf"'on_trial' cannot be compiled.*State\(plastic\).*\n.*{cause}.*$"):
        fb.check_law(material(function))


def test_a_misspelt_mark_is_refused():
    with pytest.raises(fb.ModelError, match="Did you mean 'yield_strain'"):
        fb.check_law(material(plastic, yeild_strain=0.002))
