"""`python -m validation [NAME ...] [--data DIR] [--docs DIR]`."""

import argparse
import importlib
import pkgutil
from collections.abc import Sequence
from pathlib import Path

from validation import page, series
from validation.context import Context, Skipped

DOCS = Path(__file__).resolve().parent.parent / "docs"


def main(arguments: Sequence[str] | None = None) -> None:
    known = [module.name for module in pkgutil.iter_modules(series.__path__) if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m validation", description="Run comparisons and write their pages.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"series to run (default: all): {', '.join(known)}")
    parser.add_argument("--data", type=Path, metavar="DIR", help="folder of public data that is not in the repository")
    parser.add_argument("--docs", type=Path, metavar="DIR", default=DOCS, help="folder of the manual (default: docs)")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no series is called {unknown[0]!r}; choose from {', '.join(known)}")
    if options.data and not options.data.is_dir():
        parser.error(f"--data: {options.data} is not a folder")

    for name in options.names or known:
        module = importlib.import_module(f"{series.__name__}.{name}")
        context = Context(name=name, page=module.PAGE, data=options.data)
        try:
            text = module.page(context)
        except Skipped as reason:
            print(f"{name}: skipped, page kept as it is ({reason})", flush=True)
            continue
        try:
            page.write(options.docs, module.PAGE, name, text, context.pictures)
        except (OSError, ValueError) as problem:
            parser.error(f"cannot write the page: {problem}")
        print(f"{name}: written to {options.docs / module.PAGE}", flush=True)


if __name__ == "__main__":
    main()
