import pytest

from idp_bridge.directory import connection
from idp_bridge.directory.errors import DirectoryUnavailableError

SMALL_PAGE = 20
STUDENTS = {f"student{number}" for number in range(SMALL_PAGE * 2 + 5)}


@pytest.fixture(scope="module", autouse=True)
def groups(institute, archive):
    def group(ldap, name, kind="groupOfNames", **attributes):
        ldap.add(f"cn={name},{ldap.groups}", [kind], **attributes)

    students = [institute.add_person(uid) for uid in STUDENTS]
    comma = institute.add(
        f"cn=Berg\\, Ása (IT),{institute.people}", ["inetOrgPerson"], sn="Berg", uid="asa"
    )
    twins = [institute.add_person("twin"), archive.add_person("twin")]
    institute.add_person("not usable")
    group(institute, "students", member=[*students, f"cn=all,{institute.groups}"])
    gone = f"uid=gone,{institute.people}"
    group(institute, "all", member=[f"cn=students,{institute.groups}", comma, gone, twins[0]])
    group(institute, "unix", "posixGroup", gidNumber=1, memberUid=["Remco", "gone", "local"])
    archive.add_person("local")
    remco = f"UID=remco, {institute.people.upper()}#'01'B"
    group(archive, "board", "groupOfUniqueNames", uniqueMember=[remco])
    group(archive, "empty", member=[""])


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(connection, "PAGE_SIZE", SMALL_PAGE)


def test_groups_of_each_kind_are_read_over_several_pages(configured, institute, archive):
    roster = configured(
        {"groups": {name: f"cn={name},{archive.groups}" for name in ("board", "empty")}},
        groups={name: f"cn={name},{institute.groups}" for name in ("all", "unix")},
    ).roster()
    assert roster.groups == {
        "all": STUDENTS | {"asa"},
        "unix": {"remco"},
        "board": {"remco"},
        "empty": set(),
    }
    assert roster.people.keys() == STUDENTS | {"asa", "remco", "local"}
    unusable, ambiguous = roster.problems
    assert "not usable" in unusable
    assert ambiguous.startswith("twin is both")


def test_a_search_has_a_limit(directories, monkeypatch):
    monkeypatch.setattr(connection, "MAX_ENTRIES", 30)
    with pytest.raises(DirectoryUnavailableError, match="more than 30 entries"):
        directories.roster()


def test_a_missing_group_is_reported_and_is_not_an_empty_group(configured, institute):
    roster = configured(groups={"Typo": f"cn=typo,{institute.groups}"}).roster()
    assert roster.groups == {}
    assert "has no group cn=typo" in roster.missing_groups["Typo"]
