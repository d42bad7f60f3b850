"""Real Apache with Shibboleth, and the archive converted from it, admit the same people."""

import os
import random
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from ipaddress import ip_address
from pprint import pformat
from types import SimpleNamespace

import httpx
import pytest

from gateway.rights.subjects import subject_named
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from policies import ANONYMOUS, Question, decide
from tests.gateway.moving_in.old_site import MODULES, set_up, write_tree
from tests.gateway.moving_in.random_sites import FILES, random_site
from tests.peers import Browser, scratch_folder, shibboleth_sp, simplesamlphp
from tests.peers.shibboleth import MODULES as MODULE_FOLDER
from tests.peers.simplesamlphp import SCOPE, USERS, person
from tests.site import Site

SEED, RANDOM_FOLDERS = (
    int(os.environ.get(f"DAMLR_TEST_{k}", v)) for k, v in [("SEED", 17), ("FOLDERS", 15)]
)
PEOPLE = {name: USERS[name] for name in ("alice", "bob", "zoe")} | {
    # Has the values that the rules ask for, but in other attributes than they name.
    "carl": person("carl", "Carl", "Cole", ["faculty", "student"], eduPersonScopedAffiliation=[])
    | {"isMemberOf": ["urn:example:archive:researcher"]}
}
ADDRESSES = ["127.0.0.9", "127.0.1.5", "127.0.2.5"]  # elsewhere, the reading room, the campus
VISITORS = [(name, address) for name in [None, *PEOPLE] for address in ADDRESSES]
GROUPS = f"""\
# Who may hear what
elders: alice@{SCOPE}
choir: bob@{SCOPE} "zoe@{SCOPE}"
elders: zoe@{SCOPE} \\
        left-long-ago
"""
SITE = """
DocumentRoot ${top}/www
TypesConfig /dev/null
Alias /media ${top}/media
<Directory />
    Require all denied
</Directory>
<Directory ${top}>
    AllowOverride AuthConfig Limit
    AuthType shibboleth
    AuthGroupFile ${top}/groups
    Require shibboleth
</Directory>
<Directory ${top}/www>
    ShibRequestSetting requireSession 1
    Require shib-session
</Directory>
<Directory ${top}/www/corpus/public>
    AuthType None
    Require all granted
</Directory>
<Directory ${top}/www/corpus/fixed>
    AllowOverride None
</Directory>
<DirectoryMatch "/corpus/.*/drafts/">
    Require shib-user alice@uni.example.org
</DirectoryMatch>
<FilesMatch "\\.key$">
    Require all denied
</FilesMatch>
<Location /media/video>
    Require shib-attr affiliation faculty@uni.example.org
    Require ip 127.0.1
</Location>
<LocationMatch "^/corpus/(lazy|mapped)/">
    ShibRequestSetting requireSession 0
    Require shibboleth
</LocationMatch>
<IfModule mod_shib.c>
    <Location />
        Require all denied
    </Location>
</IfModule>
<IfModule !mod_shib>
    <Location />
        Require all granted
    </Location>
</IfModule>
Redirect /corpus/gone https://archive.example.org/
AddHandler cgi-script .cgi
"""
REQUEST_MAP = """<RequestMapper type="Native"><RequestMap><Host name="127.0.0.1" port="{port}">
  <Path name="media/secure" requireSession="true"/>
  <Path name="corpus"><Path name="public" requireSession="true"/><Path name="Mapped">
  <AccessControl><AND>
    <Rule require="affiliation">member@uni.example.org</Rule>
    <NOT><Rule require="user">alice@uni.example.org</Rule></NOT>
  </AND></AccessControl></Path></Path>
</Host></RequestMap></RequestMapper>"""
NOT_BOB = f"<RequireAll>\nRequire shib-session\nRequire not shib-user bob@{SCOPE}\n</RequireAll>"
ACCESS_FILES = {
    "elders": "Require group elders",
    "elders/guest": f"Require user bob@{SCOPE}",
    "elders/more": f"AuthMerging Or\nRequire user carl@{SCOPE}",
    "elders/singing": "AuthMerging And\nRequire group choir",
    "public/private": "AuthType shibboleth\n"
    "Require shib-attr entitlement urn:example:archive:researcher",
    "fixed": "Require all granted",
    "not-bob": NOT_BOB,
    "not-bob/his": f"Require user bob@{SCOPE}",
    "no-students": f"<RequireAll>\nRequire valid-user\n<RequireNone>\n"
    f"Require shib-attr affiliation student@{SCOPE}\n</RequireNone>\n</RequireAll>",
    "room": "Order deny,allow\nDeny from all\nAllow from 127.0.1.0/24\n"
    "Satisfy any\nRequire group choir",
    "campus": "<RequireAll>\nRequire ip 127.0.2\nRequire group elders\n</RequireAll>",
    "by-name": "<Files *.eaf>\nRequire group choir\n</Files>",
}
NOT_UNDERSTOOD = {
    "regex": "Require shib-user ~ ^a",
    "variable": "Require env TRUSTED\nRequire valid-user",
    "not-permitted": "AddType audio/wav .wav",
    "marked": "\ufeffRequire all granted",
    "gone": "",
}
FOLDERS = ["", "public", "elders/drafts", "lazy", "mapped", *ACCESS_FILES, *NOT_UNDERSTOOD]
SAMPLE = [f"/corpus/{each}/a.wav".replace("//", "/") for each in FOLDERS]
SAMPLE += [
    "/corpus/by-name/a.eaf",
    "/corpus/public/a.key",
    "/corpus/Zoë's song.wav",
    "/media/a.wav",
    "/media/video/a.mp4",
    "/media/secure/a.wav",
]


def write_site(top):
    """Returns the server's configuration. Each file holds its own URL path."""
    dice, sections = random.Random(SEED), []
    files = {
        f"www/corpus/{k}/.htaccess": v + "\n" for k, v in (ACCESS_FILES | NOT_UNDERSTOOD).items()
    }
    paths = [*SAMPLE, "/corpus/public/run.cgi"]
    for number in range(RANDOM_FOLDERS):
        url = f"/random/r{number}"
        text, access_files = random_site(dice, f"{top}/www{url}", url)
        sections.append(text)
        files |= {f"www{url}/{name}": content for name, content in access_files.items()}
        paths += [f"{url}/{name}" for name in FILES]
    files |= {f"www{each}".replace("www/media", "media"): each for each in paths}
    files |= {"groups": GROUPS, "conf/1-site.conf": SITE, "conf/2-more.conf": "\n".join(sections)}
    write_tree(top, files)
    loading = (f"LoadModule {m}_module {MODULE_FOLDER}/mod_{m}.so\n" for m in MODULES.split())
    return f"{''.join(loading)}Define top {top}\nInclude ${{top}}/conf/*.conf\n", paths


def admitted_by_apache(sp, idp, paths):
    admitted = {path: set() for path in paths}
    for name, address in VISITORS:
        with Browser(transport=httpx.HTTPTransport(local_address=address, verify=False)) as browser:
            if name:
                page = browser.sign_in(sp.login_url(idp.saml2_entity_id), name, f"{name}-pass")
                assert page.text == "hello\n"
            for path in paths:
                if browser.get(sp.url + path, follow_redirects=False).content == path.encode():
                    admitted[path].add((name, address))
    return admitted


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moving")
    with scratch_folder("site") as top, simplesamlphp(users=PEOPLE) as idp, ExitStack() as stack:
        configuration, paths = write_site(top)

        def prepare(sp):
            with (sp.root / "httpd.conf").open("a") as file:
                file.write(configuration)
            xml, start = sp.root / "shibboleth2.xml", "<ApplicationDefaults"
            xml.write_text(xml.read_text().replace(start, REQUEST_MAP.format(port=sp.port) + start))

        with shibboleth_sp(idp.saml2_metadata(), prepare=prepare) as sp:
            idp.trust(sp.metadata())
            before = admitted_by_apache(sp, idp, paths)
            site = stack.enter_context(closing(Site(folder, url=sp.url)))
            only = ["--only", "/corpus", "--only", "/media", "--only", "/random"]
            proposing = ["propose", sp.root / "httpd.conf", "--out", folder / "proposal", *only]
            report = site.json("move-in", *proposing)
            set_up(site, folder / "proposal")
        site.damlr("move-in", "apply", folder / "proposal")
        cookies = {None: None}
        for name in PEOPLE:
            site.person(f"UNI_EX:{name}@{SCOPE}")  # who has accepted the archive's agreements
            mounts = {site.url: httpx.WSGITransport(site.app)}
            with Browser(base_url=site.url, mounts=mounts) as browser:
                browser.sign_in("/Shibboleth.sso/Login?entityID=UNI_EX", name, f"{name}-pass")
                cookies[name] = browser.cookies
        listed = {path for each in report["not_understood"] for path in each["files"]}
        yield SimpleNamespace(
            site=site, before=before, report=report, listed=listed, cookies=cookies
        )


def test_the_sample_site_admits_the_same_people_to_the_same_files(moved):
    after = {path: set() for path in SAMPLE}
    for name, address in VISITORS:
        options = {"cookies": moved.cookies[name], "headers": {}, "follow_redirects": False}
        with moved.site.browser(address=address, **options) as browser:
            for path in SAMPLE:
                if browser.get(path).content == path.encode():
                    after[path].add((name, address))
    restricted = {f"/corpus/{each}/a.wav" for each in NOT_UNDERSTOOD}
    assert moved.listed & set(SAMPLE) == restricted
    assert after == {path: set() if path in restricted else moved.before[path] for path in SAMPLE}
    assert len(set(map(frozenset, after.values()))) >= 12  # so the comparison is not an idle one
    assert {name for name, _ in after["/media/secure/a.wav"]} == set(PEOPLE)
    assert {name for name, _ in after["/corpus/mapped/a.wav"]} == {"bob"}


def test_people_see_the_attributes_that_are_kept_for_the_rules(moved):
    with moved.site.browser(cookies=moved.cookies["bob"]) as browser:
        page = browser.get("/damlr/me/profile").text
    assert "saml.affiliation" in page
    assert f"student@{SCOPE}" in page


def test_a_script_is_not_handed_out(moved):
    assert "/corpus/public/run.cgi" in moved.listed
    assert moved.site.script().get("/corpus/public/run.cgi").status_code == 401


def test_random_sections_admit_the_same_people_or_are_listed(moved):
    paths = [each for each in moved.before if each.startswith("/random/")]
    after, today = {path: set() for path in paths}, datetime.now(UTC).date()
    with moved.site.archive.read() as tx:
        targets = targets_of(tx, nodes.by_paths(tx, paths).values())
        for name, address in VISITORS:
            subject = subject_named(tx, f"UNI_EX:{name}@{SCOPE}") if name else ANONYMOUS
            for path in paths:
                if decide(
                    subject, targets[path], Question(today, address=ip_address(address))
                ).allowed:
                    after[path].add((name, address))
    wanted = {path: set() if path in moved.listed else moved.before[path] for path in paths}
    differences = {
        path: {"only damlr": after[path] - wanted[path], "only Apache": wanted[path] - after[path]}
        for path in paths
        if after[path] != wanted[path]
    }
    assert not differences, pformat(differences)
    assert len(moved.listed & set(paths)) < len(paths) / 3
