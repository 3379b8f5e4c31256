"""HTML in which every string is text unless it was made here."""

from collections.abc import Iterable, Sequence
from html import escape


class Html(str):
    """Markup that is ready to be written."""


def joined(*parts: object) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(str(part)) for part in parts))


def tag(name: str, /, *content: object, **attributes: object) -> Html:
    """`class_` is written as `class`, and `aria_label` as `aria-label`. An attribute that is None is left out."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Html(f"<{name}{listed}>" + ("" if name in ("img", "input", "meta") else f"{joined(*content)}</{name}>"))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], class_: str | None = None) -> Html:
    head = tag("thead", tag("tr", *(tag("th", heading, scope="col") for heading in headings))) if headings else ""
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("table", head, body, class_=class_)
