"""The manual's links lead somewhere, and it leaves out no page, command or option."""

import re

import pytest
import typer
from builders import ROOT
from manual.pages import PAGES, prose, read

import fiberbeam as fb
from fiberbeam.cli import app

COMMANDS = typer.main.get_command(app).commands


def links(page):
    text = re.sub(r"`[^`\n]*`", "code", prose(read(page)))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in link]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_contents_list_every_page():
    """The pages of validation are listed by validation.md or the README."""
    listed = {"contents.md", *links("docs/contents.md")}
    linked = {link.partition("#")[0].removeprefix("docs/") for link in links("README.md") + links("docs/validation.md")}
    listed |= {link for link in linked if link.startswith("validation/")}
    assert {page.removeprefix("docs/") for page in PAGES[1:]} - listed == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_the_command_line_page_has_every_command_and_option(name):
    page = read("docs/command-line.md")
    assert f"`fiberbeam {name}" in page
    options = [option for parameter in COMMANDS[name].params for option in parameter.opts if option[:2] == "--"]
    assert [option for option in options if not re.search(rf"`{option}[ `]", page)] == []


def test_the_python_page_has_every_public_name():
    assert [name for name in fb.__all__ if f"`{name}`" not in read("docs/python.md")] == []


def test_the_readme_quotes_the_validation_pages():
    """A coarse guard against stale headlines: each figure with a decimal point, or in mm, must be on one of them."""
    claims = read("README.md").partition("## How well it does")[2].partition("## Documentation")[0]
    quoted = set(re.findall(r"\d+\.\d+|\d+(?= mm)", re.sub(r"\| Speed .*", "", claims)))
    evidence = "\n".join(read(page) for page in PAGES if page.startswith("docs/validation"))
    assert quoted and quoted - set(re.findall(r"\d+(?:\.\d+)?", evidence)) == set()
