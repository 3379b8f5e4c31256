"""Named load cases, and their factored combinations."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fiberbeam.errors import unknown
from fiberbeam.model.loads import SIZES, AnyLoad
from fiberbeam.model.structure import Structure

DEAD, LIVE = "dead", "live"
"""Self-weight belongs to the first, and a frame's or a building's own loads to both."""
Cases = Mapping[str, Sequence[AnyLoad]]


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_times(entry, factor) for entry in value)
    return None if value is None else value * factor


def factored(cases: Cases, factors: Mapping[str, float]) -> tuple[AnyLoad, ...]:
    """The loads of a combination's cases, each times its factor."""
    return tuple(
        load.model_copy(update={key: _times(value, factor) for key, value in load if key in SIZES})
        for name, factor in factors.items()
        for load in (cases.get(name, ()) if factor else ())
    )


def as_a_sum(factors: Mapping[str, float]) -> str:
    """As in "1.2 dead + 0.5 live - 0.2 wind"."""
    return " + ".join(f"{factor:g} {case}" for case, factor in factors.items()).replace("+ -", "- ")


def wrong_combinations(
    cases: Cases, combinations: Mapping[str, Mapping[str, float]], chosen: str | None, own: Mapping[str, str]
) -> Iterator[str]:
    """`own` has the cases that the rest of the model gives loads to, each with what those are."""
    if chosen is not None and chosen not in combinations:
        yield f"combination: {unknown('combination', chosen, combinations)}"
    if cases and not combinations:
        yield f"load_cases: no combination uses them; add one, as in combinations.all = {{ {next(iter(cases))} = 1.0 }}"
    known = [*own, *(name for name in cases if name not in own)]
    for name, factors in combinations.items():
        for case, factor in factors.items():
            if case not in known:
                yield f"combinations.{name}: {unknown('load case', case, known)}"
            elif case in own and factor < 0:
                yield f"combinations.{name}.{case}: it scales {own[case]}, so it cannot be negative"
        if DEAD in own and DEAD not in factors:
            yield f"combinations.{name}: it has no factor for {own[DEAD]}; add one, such as {DEAD} = 1.0"
        elif not any(factor and (case in own or cases.get(case)) for case, factor in factors.items()):
            yield f"combinations.{name}: it has no load; give a factor for a case that has some"


def wrong_places(cases: Cases, structure: Structure) -> Iterator[str]:
    known = {"node": structure.nodes.keys(), "member": structure.members.keys(), "support": structure.supports.keys()}
    for name, loads in cases.items():
        for index, load in enumerate(loads):
            for what, names in known.items():
                if (place := getattr(load, what, None)) is not None and not (
                    place in names
                    or structure.is_in_a_floor(place)
                    or (what == "member" and structure.members_named([place]))
                ):
                    yield f"load_cases.{name}[{index}]: {unknown(what, place, names)}"
