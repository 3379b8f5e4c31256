import math
from dataclasses import replace

import pytest

import fiberbeam as fb
from validation.benchmark import cases, ours, peer, report
from validation.benchmark.__main__ import main
from validation.benchmark.isolate import isolated
from validation.benchmark.job import Run
from validation.benchmark.measures import AGREEMENT, gap
from validation.benchmark.report import Row, Target
from validation.benchmark.translate import translate


def both(mine, theirs, settings):
    try:
        isolated(peer.load)
    except RuntimeError:
        pytest.skip("OpenSeesPy cannot be imported")
    return ours.run(mine, 1), isolated(peer.run, translate(theirs), settings, 1)


def test_the_two_programs_agree_on_the_beam():
    case = cases.CASES["plain_beam"]
    mine, theirs = both(case.hardening_twin, case.hardening_twin, case.settings)
    assert mine.fibers == theirs.fibers
    assert theirs.x[-1] == pytest.approx(600)
    assert gap(mine, theirs) < AGREEMENT


def test_the_two_programs_agree_in_space():
    model = cases.plain(cases.space_frame(1, 1, target=200, steps=20))
    assert gap(*both(model, model, cases.CASES["space_frame"].settings)) < AGREEMENT


def test_the_nearest_laws_give_the_column_its_strength_through_the_cycles():
    case = cases.CASES["column"]
    mine, theirs = both(case.model, case.for_peer, case.settings)
    assert theirs.x[-1] == pytest.approx(-77)
    assert (min(theirs.y), max(theirs.y)) == pytest.approx((min(mine.y), max(mine.y)), rel=0.15)


def test_the_beam_breaks_a_bar():
    assert "fracture" in [event["kind"] for event in fb.run(cases.beam()).summary["events"]]


def test_the_peer_gets_the_frames_members_and_loads():
    job = translate(cases.plain(cases.frame(4, 3, target=10, steps=2)))
    assert sum(math.dist(job.nodes[a], job.nodes[b]) for a, b, *_ in job.elements) == pytest.approx(12 * 6 + 14 * 3.6)
    assert job.nodes[job.watched] == pytest.approx((12, 3.6))
    assert len(job.fixed) == 4
    assert sum(y for _, y, _ in job.gravity.values()) == pytest.approx(-28 * 6 * 6)  # Two bays of three storeys.
    assert all(6 - 1e-9 <= job.nodes[node][0] <= 18 + 1e-9 for node in job.pattern)


def test_the_gap_between_curves_and_the_targets():
    first = Run(10, True, 2, 2, [0, 1, 2], [0, 50, 100])
    assert gap(replace(first, y=[0, 60, 100]), first) == pytest.approx(0.1)
    assert gap(first, replace(first, finished=False)) > AGREEMENT
    assert [Target("", 5, 4, at_most).met for at_most in (False, True)] == [True, False]


def test_writing_replaces_only_its_own_rows(tmp_path):
    page, readme = tmp_path / "speed.md", tmp_path / "README.md"
    names = ("times", "comparison", "scaling", "machine")
    assert all(f"<!-- end {name} -->" in report.PAGE.read_text() for name in names)
    page.write_text("".join(f"Words.\n<!-- begin {name} -->\n<!-- end {name} -->\n" for name in names))
    readme.write_text("| Beams | 7 % |\n| Speed | old |\n")
    small, large, beam = (
        Row("comparison", (title, laws, "1.0 s", ratio, "30 times", None))
        for title, laws, ratio in (
            ("Pushdown, 4 x 3", "Plain", "12 times"), ("Pushdown, 6 x 10", "Plain", "9.0 times"),
            ("Beam", "Nearest", "5.0 times"),
        )
    )  # fmt: skip
    report.write([small, large, beam], page, readme)
    report.write([newer := small._replace(cells=(*small.cells[:3], "14 times", *small.cells[4:]))], page, readme)
    text = page.read_text()
    assert f"{newer}\n{large}\n{beam}\n" in text and "12 times" not in text and text.count("Words.") == 4
    assert readme.read_text().startswith("| Beams | 7 % |\n| Speed | With") and "9.0 to 14 times" in readme.read_text()
    page.write_text(damaged := text.replace("<!-- end machine -->", ""))
    with pytest.raises(ValueError, match="lacks"):
        report.write([small], page, readme)
    assert page.read_text() == damaged


@pytest.mark.parametrize("arguments", [["tower"], ["beam", "--tune", "--write"], ["--repeat", "0"], ["--tune"]])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 2
