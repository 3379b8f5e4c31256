"""`python -m validation.benchmark [ROW ...] [--repeat N] [--tune] [--write]`."""

import argparse
import sys
from collections.abc import Sequence

from validation.benchmark import peer, report
from validation.benchmark.cases import CASES
from validation.benchmark.isolate import isolated
from validation.benchmark.measures import MEASURES, ON_REQUEST, tune
from validation.benchmark.report import Row, Target


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m validation.benchmark", description="Measure speed and memory.")
    rows = f"what to measure: {', '.join(MEASURES)} (default: all but {', '.join(ON_REQUEST)})"
    parser.add_argument("names", nargs="*", metavar="ROW", help=rows)
    parser.add_argument("--repeat", type=int, default=5, metavar="N", help="keep the best of N short runs (default: 5)")
    parser.add_argument("--tune", action="store_true", help="time OpenSeesPy's solvers and algorithms instead")
    parser.add_argument("--write", action="store_true", help="put these rows in docs/speed.md and the README")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in MEASURES]:
        parser.error(f"no row is called {unknown[0]!r}; choose from {', '.join(MEASURES)}")
    if options.repeat < 1:
        parser.error("--repeat must be at least 1")
    if options.tune and (options.write or not options.names or set(options.names) - set(CASES)):
        parser.error(f"--tune writes nothing, and needs one or more of {', '.join(CASES)}")
    names = list(dict.fromkeys(options.names)) or [name for name in MEASURES if name not in ON_REQUEST]
    try:
        if set(names) & set(CASES):
            isolated(peer.load)
    except RuntimeError as problem:
        parser.error(f"{peer.MISSING}\nThe cause: {str(problem).splitlines()[-1]}")

    failed, targets = [], list[Target]()
    for name in names:
        print(f"measuring {name}", file=sys.stderr, flush=True)
        if options.tune:
            for line in tune(CASES[name], options.repeat):
                print(line, flush=True)
            continue
        try:
            found = list(MEASURES[name](options.repeat))
        except RuntimeError as problem:  # It does not cost the minutes spent on the others.
            print(problem, file=sys.stderr)
            failed.append(name)
            continue
        rows = [one for one in found if isinstance(one, Row)]
        targets += [one for one in found if isinstance(one, Target)]
        print(*rows, sep="\n", flush=True)
        try:
            if options.write:
                report.write(rows)
        except (OSError, ValueError) as problem:
            parser.error(f"cannot write the page: {problem}")
    if targets:
        print(f"\n{report.of_targets(targets)}")
    if failed:
        print(f"Not measured, and not written: {', '.join(failed)}.", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
