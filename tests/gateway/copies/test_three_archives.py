"""An origin, a copy and a mirror, each under its own `damlr serve`, with nothing done by hand."""

from contextlib import ExitStack

from tests.partners import befriend, handle_of
from tests.peers import chromium, wait_until
from tests.site import SAMPLE

LIMIT_SECONDS = 16
LULLABY, BYTES = "/corpus/songs/lullaby.wav", SAMPLE["songs/lullaby.wav"]


def test_grant_read_revoke_outage_and_limit(make_site):
    origin = make_site("MPI_LA", prefix="1839")
    limit = f"[copies]\nstale_after_hours = {LIMIT_SECONDS / 3600}"
    copy, mirror = (
        make_site("INL_LA", prefix="10032", toml=limit),
        make_site("SOASLA", prefix="2196"),
    )
    storage = origin.deposit()
    origin.damlr("level", "/corpus/words.lift", "open")
    origin.person("ann")
    origin.person("bob")
    handle, lexicon = handle_of(origin, LULLABY), handle_of(origin, "/corpus/words.lift")

    def at_copy(user):
        answer = readers[user].get(f"/hdl/{handle}")
        return "plays" if answer.content == BYTES else answer.json()["reason"]

    with ExitStack() as servers, ExitStack() as origin_server:
        origin_server.enter_context(origin.serving())
        for site in (copy, mirror):
            servers.enter_context(site.serving())
            befriend(origin, site)
        readers = {user: copy.script(f"MPI_LA:{user}", live=True) for user in ("ann", "bob")}
        visitor = mirror.script(live=True)
        for client in (*readers.values(), visitor):
            servers.enter_context(client)
        mirror.damlr("partner", "add", copy.url)
        origin.damlr("partner", "offer", "INL_LA", "/corpus")
        copy.damlr("replicate", "MPI_LA", "/corpus")
        origin.damlr("partner", "set", "SOASLA", "--may-mirror")
        mirror.damlr("partner", "set", "MPI_LA", "--mirror")
        assert at_copy("ann") == "ask-origin"

        origin.damlr("grant", "/corpus", "U:ann,U:bob", "R")
        wait_until(lambda: at_copy("ann") == at_copy("bob") == "plays", "the grant")
        origin.damlr("revoke", "/corpus", "U:bob")
        wait_until(lambda: at_copy("bob") == "ask-origin", "the revocation")

        (storage / "songs/lullaby.wav").write_bytes(b"overwritten")
        with origin.script("ann", live=True) as ann:
            assert ann.get(f"/hdl/{handle}").content == BYTES

        wait_until(lambda: copy.url in visitor.get(f"/api/handles/{handle}").text, "the mirror")
        origin_server.close()
        assert visitor.get(f"/hdl/{handle}").headers["location"] == f"{copy.url}/hdl/{handle}"
        assert (at_copy("ann"), at_copy("bob")) == ("plays", "ask-origin")

        wait_until(lambda: at_copy("ann") == "rights-stale", "the limit", seconds=LIMIT_SECONDS + 5)
        played = visitor.get(f"/hdl/{lexicon}", follow_redirects=True)
        assert played.content == SAMPLE["words.lift"]


def test_in_chromium_a_reader_agrees_at_the_origin_and_is_brought_back(origin, copy):
    origin.person("bob", agreed=False)
    origin.damlr("grant", "/corpus", "U:bob", "R")
    sessions = origin.session("bob") | copy.session("MPI_LA:bob")
    with chromium() as browser:
        page = browser.new_page()
        cookies = [{"name": name, "value": sessions[name], "url": copy.url} for name in sessions]
        page.context.add_cookies(cookies)
        page.goto(f"{copy.url}/browse{LULLABY}")
        page.get_by_role("link", name="Continue at").click()
        page.wait_for_url(f"{origin.url}/agreements/**")
        page.locator("[name=decision][value=agree]").click()
        page.wait_for_url(f"{copy.url}/browse{LULLABY}")
        page.get_by_role("region", name="Player").wait_for()
