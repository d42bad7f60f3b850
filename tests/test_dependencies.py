"""setup.cfg and constraints.txt agree, and the lower bounds keep out versions that do harm."""

from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests import dependencies
from tests.portal import portal
from tests.site import ROOT


def test_the_constraints_pin_every_runtime_dependency_within_its_bounds():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))

    def pin_of(requirement):
        return pins.get(canonicalize_name(requirement.name))

    def is_installed_as_pinned(requirement):  # another version may have other needs
        return pin_of(requirement) == metadata.version(requirement.name)

    needed = dependencies.with_indirect(dependencies.declared(), is_installed_as_pinned)
    unmet = [str(each) for each in needed if not pin_of(each) or pin_of(each) not in each.specifier]
    assert not unmet, "run: make constraints"


def test_the_constraints_take_in_indirect_dependencies_and_extras_but_no_test_tools():
    names = {line.partition("==")[0] for line in dependencies.installed()}
    assert {"flask", "blinker", "psycopg-binary"} <= names
    assert not {"pytest", "pyhandle", "damlr-gateway"} & names


def test_every_runtime_dependency_has_a_lower_bound():
    assert [str(each) for each in dependencies.declared() if not dependencies.lowest([each])] == []


def test_the_lowest_version_is_the_bound_itself():
    written = ["a[extra]>=3.2,<4", "b~=2.5.0", "c==1.3", "d"]
    assert dependencies.lowest(map(Requirement, written)) == ["a==3.2", "b==2.5.0", "c==1.3"]


def test_aiohttp_does_not_repeat_an_upload_without_its_body(site):
    """Before 3.14.4 it did so when the connection was lost, and the portal stored an empty file."""
    with portal() as upstream:
        site.damlr("mount", "/portal", upstream.url)
        site.person("bo")
        site.damlr("grant", "/portal", "U:bo", "RW")
        with site.serving(), site.script("bo", live=True) as bo:
            assert bo.get("/r/portal/page").is_success  # only a reused connection is retried
            answer = bo.put("/r/portal/hangs-up", content=iter([b"a recording"]))
    assert upstream.asked == ["/page", "/hangs-up"]
    assert answer.status_code == 502
