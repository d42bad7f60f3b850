import json
import logging

import pytest

from gateway import create_app
from gateway.base import logs
from gateway.base.disk import write_private
from gateway.base.errors import InputError
from tests.peers import self_signed

TLS = '[server]\ntls_certificate = "tls.crt"\ntls_key = "{}.key"'
SWAPPED = '[server]\ntls_certificate = "tls.key"\ntls_key = "tls.crt"'


def complaint(site):
    return site.damlr("serve", "--check", status=2).output


@pytest.mark.parametrize(
    ("name", "mode", "mend"),
    [("keys/secret", 0o640, 600), ("keys", 0o755, 700), ("data", 0o750, 700)],
)
def test_what_others_can_read_stops_every_kind_of_start(site, name, mode, mend):
    (site.home / name).chmod(mode)
    assert f"chmod {mend} {site.home / name}`" in site.damlr("serve", status=2).output
    with pytest.raises(InputError, match="chmod"):
        create_app(site.home)
    (site.home / name).chmod(int(str(mend), 8))
    site.damlr("serve", "--check")


def test_the_check_covers_the_address_the_folder_and_translations(site):
    for bind, said in [("nonsense", "--bind: write"), ("0.0.0.0:8000", "loopback only")]:
        assert said in site.damlr("serve", "--check", "--bind", bind, status=2).output
    site.home.chmod(0o777)
    (site.home / "damlr.toml").chmod(0o666)
    (site.home / "translations/nl/LC_MESSAGES").mkdir(parents=True)
    (site.home / "translations/nl/LC_MESSAGES/damlr.mo").touch()
    said = complaint(site)
    for words in (f"o-w {site.home}`", f"o-w {site.home}/damlr.toml`", "damlr.mo cannot be read"):
        assert words in said


def test_a_lost_or_emptied_secret_is_not_served_with(site):
    (site.home / "keys/secret").write_bytes(b"")
    assert "cut short): restore it" in complaint(site)
    (site.home / "keys/secret").unlink()
    assert "restore it from a backup" in complaint(site)


@pytest.mark.parametrize(
    ("url", "toml", "said"),
    [
        (None, 'logo = "none.svg"', "logo: cannot read"),
        (None, 'logo = "damlr.toml"', "logo: damlr.toml is not an image"),
        (None, "[server]\ntrusted_proxy = []", "did you mean server.trusted_proxies?"),
        (None, 'nmae = "x"', "did you mean name?"),
        (None, "idle_minutes = 5", "did you mean session.idle_minutes?"),
        (None, '[server]\ntrusted_proxies = "::1"', 'like trusted_proxies = ["…"]'),
        (None, '[server]\nhand_off = { "/no/such" = "/_f" }', "hand_off: /no/such is not a folder"),
        ("https://localhost", SWAPPED, "swap them"),
        (None, "weather = 5", "weather: no such setting; remove it"),
        (None, '[server]\ntrusted_proxies = ["0.0.0.0/0"]', "list only the proxies"),
        (None, '[server]\nmetrics_token_file = "short"', "openssl rand"),
        (None, '[mail]\nusername = "a"\npassword_file = "open"', "password_file: anyone may open"),
        (None, TLS.format("tls"), "make it https://"),
        ("https://localhost", "", 'trusted_proxies = ["127.0.0.1"]'),
        ("https://localhost", TLS.format("other"), "server.tls_key: give the unencrypted"),
    ],
)
def test_a_fault_is_named_with_its_mend(make_site, url, toml, said):
    site = make_site(url=url, toml=toml)
    for name in ("tls", "other"):
        self_signed(site.home, name).key_path.chmod(0o640)
    write_private(site.home / "short", b"guessable")
    (site.home / "open").write_text("password")
    (site.home / "open").chmod(0o644)
    assert said in complaint(site)


def test_without_a_token_file_nobody_reads_metrics(site):
    for token in ("", "None"):
        reply = site.script().get("/metrics", headers={"Authorization": f"Bearer {token}"})
        assert reply.status_code == 401


@pytest.fixture
def log_of(monkeypatch, capsys):
    def log_of(name):
        monkeypatch.setenv(logs.FORMAT_VARIABLE, name)
        monkeypatch.setattr(logging.root, "handlers", [])
        logs.configure()
        logging.captureWarnings(False)
        logging.getLogger("gateway").error("a\n%s", "b\x1b\ud800", exc_info=ValueError("c\nd"))
        return capsys.readouterr().err.splitlines()

    return log_of


def test_users_text_forges_no_line_in_either_format(log_of):
    first, *others = log_of("text")
    assert first.endswith(r"a\nb\x1b\ud800")
    assert others == ["  ValueError: c", "  d"]
    [line] = map(json.loads, log_of("json"))
    assert (line["message"], line["traceback"]) == ("a\nb\x1b\ud800", "ValueError: c\nd")
    with pytest.raises(InputError, match="text or json"):
        log_of("xml")
