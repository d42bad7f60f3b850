"""The README, CONTRIBUTING.md and docs/ hang together, and name every setting."""

import re
import tomllib
from typing import get_args

import pytest
from pydantic import BaseModel

from gateway.base.settings import Settings
from tests import command_reference
from tests.site import ROOT

README, CONTRIBUTING = ROOT / "README.md", ROOT / "CONTRIBUTING.md"
MANUAL = [CONTRIBUTING, *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def links(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", [README, *MANUAL], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target), target


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in MANUAL} <= {target for target, _ in links(README)}


def test_contributing_has_the_folders_in_the_order_that_is_enforced():
    table = re.search(r"folders of `gateway` \|\n.*?\n(.*?)\n\n", prose(CONTRIBUTING), re.DOTALL)[1]
    rows = [re.findall(r"`(\w+)`", row) for row in table.splitlines()]
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]
    [layers] = [each["layers"] for each in tools["importlinter"]["contracts"] if "layers" in each]
    assert ["__main__", *(folder for row in rows for folder in reversed(row))] == layers


def test_the_files_that_contributing_names_exist():
    for name in re.findall(r"`([\w/]+/\w+\.py)`", prose(CONTRIBUTING)):
        assert any(next(ROOT.glob(at + name), None) for at in ("", "gateway/", "gateway/*/")), name


def keys_of(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield name
            if name != "attributes":  # its keys are the attributes, which have their own table
                yield from keys_of(field.annotation)
    for inner in get_args(kind):
        yield from keys_of(inner)


def test_every_setting_is_described():
    quoted = " ".join(re.findall(r"`(.*?)`", prose(ROOT / "docs/reference/settings.md")))
    assert set(keys_of(Settings)) - set(re.findall(r"\w+", quoted)) == set()


def test_the_command_reference_is_current():
    written = command_reference.PAGE.read_text(encoding="utf-8")
    assert written == command_reference.page(), "run `make reference`"
