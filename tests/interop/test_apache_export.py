"""Real Apache admits exactly those whom the exported files name."""

import os

import pytest

from tests.peers import Browser, free_port, require, running, scratch_folder, wait_for_port
from tests.peers.installed import program
from tests.peers.shibboleth import MODULES

# A Lua hook takes the place of a sign-in module, since Basic allows no colon in a name.
HOOK = """
function identify(r)
  r.user = r.headers_in["X-User"]
  return apache2.OK
end
"""
CONFIG = """
ServerRoot {root}
ServerName localhost
Listen 127.0.0.1:{port}
PidFile {root}/pid
ErrorLog {root}/log
DocumentRoot {root}
{user}
{modules}
LuaHookCheckUserID {root}/hook.lua identify early
"""
PLACE = """
Alias /{name} {root}/hook.lua
<Location /{name}>
  AuthType Header
  AuthName Archive
  AuthGroupFile {root}/groups
{require}
</Location>
"""
NEEDED = "mpm_event alias authn_core authz_core authz_user authz_groupfile authz_host lua"
USERS = {"INL_LA:o'neil", "MPI_LA:ben@mpi.nl", "INL_LA:partial", "INL_LA:unsigned", "INL_LA:barred"}


@pytest.fixture
def exports(corpus):
    for user in USERS:
        corpus.person(user, agreed=user != "INL_LA:unsigned")
    corpus.damlr("group", "add", "Team", *USERS)
    corpus.damlr("grant", "/corpus", "G:Team", "R")
    corpus.damlr("grant", "/corpus/songs", "U:partial", "DENY", "--type", "audio")
    corpus.damlr("account", "suspend", "barred")
    corpus.damlr("level", "/corpus/words.lift", "open")

    def export(path, *options):
        return corpus.damlr("readers", path, "--apache", *options).stdout

    places = {
        "users": export("/corpus", "require"),
        "group": export("/corpus", "require", "--group", "team"),
        "open": export("/corpus/words.lift", "require"),
    }
    group_file = export("/corpus", "group", "--group", "team")
    corpus.damlr("grant", "/corpus", "U:127.0.0.0/8", "DENY")
    places["network"] = export("/corpus", "require")
    corpus.damlr("level", "/corpus/songs", "closed")
    return places | {"closed": export("/corpus", "require")}, group_file


def test_apache_obeys_the_export(exports):
    require("shibboleth")
    places, group_file = exports
    with scratch_folder("apache") as root, Browser() as client:
        port = free_port()
        modules = [f"LoadModule {name}_module {MODULES}/mod_{name}.so" for name in NEEDED.split()]
        user = "User www-data\nGroup www-data" if os.geteuid() == 0 else ""
        config = CONFIG.format(root=root, port=port, user=user, modules="\n".join(modules))
        config += "".join(
            PLACE.format(name=n, root=root, require=text) for n, text in places.items()
        )
        for name, text in {"httpd.conf": config, "groups": group_file, "hook.lua": HOOK}.items():
            (root / name).write_text(text)
        command = [program("apache2"), "-DFOREGROUND", "-f", root / "httpd.conf"]
        with running(command, root / "log") as apache:
            wait_for_port(port, apache)
            admitted = {
                name: {
                    user
                    for user in USERS
                    if client.get(
                        f"http://127.0.0.1:{port}/{name}", headers={"X-User": user}
                    ).is_success
                }
                for name in places
            }
    full = {"INL_LA:o'neil", "MPI_LA:ben@mpi.nl"}
    assert admitted == {
        "users": full,
        "group": full,
        "open": USERS,
        "network": set(),
        "closed": set(),
    }
