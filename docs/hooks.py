"""What the manual's site needs beyond docs/: its home page, navigation, API reference and the files that it links to.

The pages link to one another as they lie in the repository, so that they can be read there too.
"""

import inspect
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import fiberbeam as fb

ROOT = Path(__file__).resolve().parent.parent
_LINK = re.compile(r'(?:(?<=\]\()|(?<=<img src="))([^)#"\s:]+)(?=[)#"])')
_API = {"api/functions.md": "Functions", "api/classes.md": "Classes", "api/methods.md": "Published methods"}
_LANGUAGES = {".py": "python", ".toml": "toml"}


class DefaultsOnly(griffe.Extension):
    """Show an attribute's value only where it is a default, and not the code that computes it."""

    def on_attribute_instance(self, *, attr: griffe.Attribute, **_: object) -> None:
        if "class-attribute" not in attr.labels:
            attr.value = None


def on_config(config: MkDocsConfig) -> None:
    """The navigation is contents.md, with the pages of a folder listed under the page of the same name."""
    config.nav = [{"Home": "index.md"}, {"Contents": "contents.md"}]
    for part in (ROOT / "docs/contents.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        rows = re.findall(r"^\| \[(.+?)\]\((.+?)\)", part, re.MULTILINE)
        config.nav.append({part.partition("\n")[0]: [{title: _with_folder(page)} for title, page in rows]})
    config.nav.append({"API reference": [{title: page} for page, title in _API.items()]})
    # In strict mode a page without a place in the navigation is an error, but these need none.
    config.not_in_nav = type(config.exclude_docs).from_lines(lines=["/files/"])


def on_files(files: Files, config: MkDocsConfig) -> Files:
    files.append(File.generated(config, "index.md", abs_src_path=str(ROOT / "README.md")))
    waiting = [path for file in files.documentation_pages() for path in _linked(file)]
    while waiting:
        path = waiting.pop()
        if (ROOT / path).exists() and _page_of(path) not in files.src_uris and not path.startswith("docs/"):
            files.append(File.generated(config, _page_of(path), content=_shown(path)))
            waiting += _inside(path)
    for page, text in zip(_API, _reference(), strict=True):
        files.append(File.generated(config, page, content=f"# {_API[page]}\n\n{text}"))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.src_uri.startswith("files/"):
        return markdown
    here = posixpath.dirname(page.file.src_uri) or "."
    return _LINK.sub(lambda link: posixpath.relpath(_page_of(_target(page.file, link[1])), here), markdown)


def _with_folder(page: str) -> str | list[str]:
    below = sorted((ROOT / "docs" / page).with_suffix("").glob("*.md"))
    return [page, *(path.relative_to(ROOT / "docs").as_posix() for path in below)] if below else page


def _target(file: File, link: str) -> str:
    """Where a link leads, from the top of the repository."""
    folder = "" if file.src_uri == "index.md" else posixpath.dirname(f"docs/{file.src_uri}")
    return posixpath.normpath(posixpath.join(folder, link))


def _linked(file: File) -> list[str]:
    return [_target(file, link) for link in _LINK.findall(file.content_string)]


def _page_of(path: str) -> str:
    if path == "README.md":
        return "index.md"
    return path.removeprefix("docs/") if path.startswith("docs/") else f"files/{path}.md"


def _inside(path: str) -> list[str]:
    return [f"{path}/{file.name}" for file in sorted((ROOT / path).glob("*")) if file.is_file()]


def _shown(path: str) -> str:
    if (ROOT / path).is_dir():
        body = "\n".join(
            f"- [{name}]({posixpath.relpath(name, posixpath.dirname(path) or '.')}.md)" for name in _inside(path)
        )
    else:
        body = f"````{_LANGUAGES.get(Path(path).suffix, 'text')}\n{(ROOT / path).read_text(encoding='utf-8')}````"
    return f"# {path}\n\n{body}\n"


def _reference() -> Iterator[str]:
    """The package imports its names when they are first used, so each is asked where it lives."""
    homes = {name: f"fiberbeam.{fb._HOME_OF[name]}" for name in fb.__all__}
    functions = {name: home for name, home in homes.items() if name.islower()}
    classes = {name: home for name, home in homes.items() if name not in functions}
    methods = {name: inspect.unwrap(getattr(fb.methods, name)).__module__ for name in fb.methods.__all__}
    for package, names in (("fiberbeam", functions), ("fiberbeam", classes), ("fiberbeam.methods", methods)):
        yield f"These are in `{package}`.\n\n" + "".join(f"::: {home}.{name}\n\n" for name, home in names.items())
