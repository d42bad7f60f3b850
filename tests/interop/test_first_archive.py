"""docs/start.md as it is printed, with only the addresses changed.

Its first command installs damlr, which test_installation.py covers.
"""

import re
import shlex

from click.testing import CliRunner

from gateway.cli import main
from tests.peers import Browser, free_port, running, simplesamlphp, wait_for_port
from tests.site import DAMLR, ROOT

# The defaults of SimpleSAMLphp: plain attribute names, no scope, and logout that is not signed.
UNTOUCHED = {
    "authproc": {},
    "scope": [],
    "attributes.NameFormat": "urn:oasis:names:tc:SAML:2.0:attrname-format:basic",
    "sign.logout": None,
}


def test_six_commands_put_a_folder_behind_simplesamlphp(tmp_path):
    (tmp_path / "recordings").mkdir()
    (tmp_path / "recordings/song.wav").write_bytes(b"song")
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    with simplesamlphp(users={"anna": {"uid": ["anna"]}}) as idp, Browser(base_url=url) as browser:
        idp.configure(options=UNTOUCHED)
        guide = (ROOT / "docs/start.md").read_text()
        for printed, ours in {
            "http://127.0.0.1:8000": url,
            "https://idp.example.org/simplesaml/": idp.url,
            "/srv/": f"{tmp_path}/",
            "~/": f"{tmp_path}/",
        }.items():
            guide = guide.replace(printed, ours)
        pasted = "".join(re.findall(r"```php\n(.*?)```", guide, re.DOTALL))
        (idp.root / "metadata/saml20-sp-remote.php").write_text(f"<?php\n{pasted}")
        [commands] = re.findall(r"```sh\n(.*?)```", guide, re.DOTALL)
        assert len(commands.splitlines()) <= 6
        _, *steps, serve = (shlex.split(line)[1:] for line in commands.splitlines())
        for step in steps:
            done = CliRunner().invoke(main, step)
            assert done.exit_code == 0, done.output
        with running([*DAMLR, *serve], tmp_path / "log", cwd=ROOT) as server:
            wait_for_port(port, server)
            assert "song.wav" in browser.get("/browse/recordings").text
            assert (
                browser.get("/r/recordings/song.wav", headers={"Accept": "*/*"}).status_code == 401
            )
            page = browser.sign_in(
                "/login?idp=UNI_EX&next=/r/recordings/song.wav", "anna", "anna-pass"
            )
            assert browser.submit(page, decision="agree").content == b"song"
            assert browser.get("/manage/").is_success
            browser.get(idp.logout_url())
            assert (
                browser.get("/r/recordings/song.wav", headers={"Accept": "*/*"}).status_code == 401
            )
