"""What the holder of a link can and cannot do."""

import re
from datetime import timedelta

import pytest

from gateway.access import link_holders
from gateway.links import contents, pins
from tests.links import answer, cookie_header, holder, make_link, open_link
from tests.oauth import App
from tests.partners import handle_of
from tests.peers import Form, free_port

SONG, FLOOD, OATH = (
    f"/corpus/{name}.wav" for name in ("songs/lullaby", "stories/flood", "stories/elders/oath")
)
STORIES = "/corpus/stories"


def publish(site, name, text, *options):
    (file := site.folder / "text.txt").write_text(text)
    site.damlr("agreement", "set", name, file, *options)


def test_a_link_opens_its_subtree_alone_and_makes_nobody_registered(corpus):
    corpus.damlr("level", "/corpus/songs", "registered")
    corpus.damlr("grant", "/corpus", "G:Guest", "W")
    aunt = holder(corpus, make_link(corpus, STORIES))
    assert [answer(aunt, path) for path in (FLOOD, OATH, SONG)] == ["allow", "allow", "sign-in"]
    corpus.damlr("level", f"{STORIES}/elders", "registered")
    corpus.damlr("node", "set", f"{STORIES}/elders", "--no-inherit")
    assert answer(aunt, OATH) == "no-grant"
    assert aunt.get("/api/v1/me").status_code == 401
    writing = {"X-Forwarded-Uri": FLOOD, "X-Forwarded-Method": "PUT", "Accept": "*/*"}
    assert aunt.get("/auth", headers=writing).json()["reason"] == "sign-in"
    corpus.damlr("resource", "require", FLOOD, SONG)
    assert answer(aunt, FLOOD) == "sign-in"


def test_a_scanner_changes_nothing_and_disagreeing_gives_nothing(corpus):
    url, scanner = make_link(corpus, STORIES), corpus.browser()
    before = corpus.json("link", "list"), corpus.json("audit", "changes")
    page = scanner.get(url)
    assert (page.status_code, scanner.head(url).status_code) == (200, 200)
    assert "You did not agree" in scanner.submit(page, decision="disagree").text
    assert (corpus.json("link", "list"), corpus.json("audit", "changes")) == before
    assert answer(scanner, FLOOD) == "sign-in"


def test_the_secret_is_in_no_later_url_no_log_and_no_table(corpus):
    url = make_link(corpus, STORIES, "--pin", "907153")
    key, urls = url.rpartition("=")[2], []
    with corpus.serving():
        aunt = corpus.browser(live=True)
        aunt.event_hooks["request"].append(lambda request: urls.append(str(request.url)))
        first = aunt.get(url)
        assert key not in " ".join(re.findall('(?:href|src|action)="([^"]*)', first.text))
        assert key not in aunt.submit(first, decision="agree", pin="907153").text
        assert answer(aunt, FLOOD) == "allow"
    assert [each for each in urls if key in each] == [url]
    assert key not in cookie_header(aunt)["Cookie"]
    corpus.damlr("backup", corpus.folder / "backup")
    files = [corpus.folder / "serve.log", *(corpus.folder / "backup").rglob("*")]
    stored = b"".join(file.read_bytes() for file in files if file.is_file())
    cookie = aunt.cookies[corpus.archive.settings.cookie_name("links")]
    assert [each for each in (key, cookie) if each.encode() in stored] == []


def test_a_mangled_link_works_if_it_is_whole_and_every_dead_one_looks_alike(corpus):
    url = make_link(corpus, STORIES)
    start, key = url.split("=")
    assert answer(holder(corpus, f"{start}={key.upper()}).&utm_source=mail"), FLOOD) == "allow"
    corpus.damlr("link", "revoke", 1)
    pages = [corpus.browser().get(each) for each in (url, url[:-1], f"{start}=%00%ff", f"{start}=")]
    assert {(page.status_code, page.text) for page in pages} == {(404, pages[0].text)}
    assert "This link does not work" in pages[0].text
    assert "open your link again" in corpus.browser().get("/link").text


def test_each_holder_accepts_the_agreements_and_again_when_they_change(corpus):
    publish(corpus, "elders", "Not before sunset.", "--at", f"{STORIES}/elders")
    url, aunt, uncle = make_link(corpus, STORIES), corpus.browser(), corpus.browser()
    assert "Not before sunset." in aunt.get(url).text
    open_link(aunt, url)
    open_link(uncle, url, texts="")
    assert (answer(aunt, OATH), answer(uncle, OATH)) == ("allow", "agreement")
    stale = uncle.get(f"/r{OATH}")
    publish(corpus, "elders", "Only in winter.")
    assert uncle.submit(stale, decision="agree").status_code == 409
    assert (answer(aunt, OATH), answer(aunt, FLOOD)) == ("agreement", "allow")
    assert aunt.submit(aunt.get(f"/r{OATH}"), decision="agree").content == b"oath" * 100
    accepted = corpus.json("audit", "changes", "--what", "text-accepted")[0]
    assert (accepted["actor"], accepted["details"]["version"]) == ("link 1: Aunt Maria", 2)


def test_a_pin_is_needed_and_tries_are_limited(corpus, monkeypatch):
    monkeypatch.setattr(pins, "MAX_WRONG", 7)
    url = make_link(corpus, STORIES, "--pin", "0427")
    aunt = holder(corpus, url, pin="\u0660\u0664 \u0662\u0667")
    first, second = (corpus.browser(address=f"192.0.2.{n}") for n in (1, 2))
    tries = ["", *["427"] * 5, "0427"]
    assert [open_link(first, url, pin=pin).status_code for pin in tries] == [400] * 6 + [429]
    tries = ["1111", "2222", "0427"]
    assert [open_link(second, url, pin=pin).status_code for pin in tries] == [400, 400, 403]
    assert [answer(each, FLOOD) for each in (aunt, first, second)] == ["allow", *["sign-in"] * 2]
    assert corpus.json("link", "list")[0]["state"] == "locked"
    corpus.damlr("link", "resume", 1)
    assert open_link(second, url, pin="0427").status_code == 200


def test_a_hidden_collection_shows_itself_only_to_a_holder_and_only_after_the_pin(corpus):
    corpus.damlr("node", "set", STORIES, "--hidden", "--title", "Secret tales")
    publish(corpus, "tales", "Never tell.", "--at", STORIES)
    url, aunt = make_link(corpus, STORIES, "--pin", "1234"), corpus.browser()
    assert not re.search("Secret tales|Never tell", aunt.get(url).text)
    assert "Secret tales" in open_link(aunt, url, pin="1234").text
    assert aunt.submit(aunt.get(f"/r{FLOOD}"), decision="agree").content == b"flood" * 100
    corpus.run_jobs()
    assert FLOOD in aunt.get("/api/v1/search?q=flood").text
    corpus.damlr("link", "revoke", 1)
    assert FLOOD not in aunt.get("/api/v1/search?q=flood").text
    doors = [f"/r{FLOOD}", f"/browse{STORIES}", f"/link/agreements?path={FLOOD}", "/link/1"]
    assert {aunt.get(door).status_code for door in doors} == {404}


def test_the_list_has_what_the_holder_can_open_page_by_page(corpus, monkeypatch):
    monkeypatch.setattr(contents, "PAGE_SIZE", 2)
    monkeypatch.setattr(contents, "MAX_LOOKED_AT", 4)
    corpus.damlr("level", FLOOD, "closed")
    aunt, listed, url = holder(corpus, make_link(corpus, "/corpus")), [], "/link/1"
    while url:
        page = aunt.get(url).text
        listed += re.findall('href="/r([^"]*)" download', page)
        url = next(iter(re.findall(r'href="(/link/1\?after=\d+)', page)), None)
    assert listed == [SONG, "/corpus/songs/lullaby.eaf", OATH, "/corpus/words.lift"]


def test_a_link_to_one_recording_or_to_a_portal_lists_that(corpus):
    corpus.damlr("mount", "/lexicon", f"http://127.0.0.1:{free_port()}")
    for path, shown in [(SONG, f'src="/r{SONG}"'), ("/lexicon", 'href="/r/lexicon/"')]:
        assert shown in open_link(corpus.browser(), make_link(corpus, path)).text


def test_one_browser_holds_several_links_and_can_leave_one(corpus):
    aunt = holder(corpus, first := make_link(corpus, STORIES))
    planted = cookie_header(aunt)
    open_link(aunt, make_link(corpus, SONG))
    assert (answer(aunt, FLOOD), answer(aunt, SONG)) == ("allow", "allow")
    assert corpus.script().get(f"/r{SONG}", headers=planted).status_code == 401
    page = aunt.get(first)
    assert page.url.path == "/link/1"
    aunt.send_form(Form.on(page))
    assert (answer(aunt, FLOOD), answer(aunt, SONG)) == ("sign-in", "allow")


def test_a_signed_in_holder_keeps_their_own_rights(corpus):
    corpus.person("anna")
    corpus.damlr("grant", "/corpus/songs", "U:anna", "R")
    anna = holder(corpus, make_link(corpus, STORIES), "anna")
    assert (answer(anna, SONG), answer(anna, FLOOD)) == ("allow", "allow")
    assert anna.get(f"/me/requests/new?path={STORIES}").status_code == 200
    corpus.damlr("link", "revoke", 1)
    assert (answer(anna, SONG), answer(anna, FLOOD)) == ("allow", "no-grant")


@pytest.mark.parametrize("signs_in_later", [False, True])
@pytest.mark.parametrize(
    ("command", "reason"),
    [("grant /corpus U:anna DENY", "denied"), ("account suspend anna", "account-suspended")],
)
def test_a_deny_or_suspension_outlasts_the_session(corpus, signs_in_later, command, reason):
    corpus.person("anna")
    anna = holder(corpus, make_link(corpus, STORIES), None if signs_in_later else "anna")
    if signs_in_later:
        anna.cookies.update(corpus.session("anna"))
        anna.get("/browse/")
    corpus.damlr(*command.split())
    assert answer(anna, FLOOD) == reason
    corpus.ahead = timedelta(days=1)
    assert answer(anna, FLOOD) == "sign-in"
    open_link(anna, make_link(corpus, "/corpus"))
    assert answer(anna, FLOOD) == "sign-in"


def test_a_link_passes_to_no_token_signed_url_or_application(corpus):
    corpus.person("ada")
    ada = holder(corpus, make_link(corpus, STORIES), "ada")
    csrf = {"X-CSRFToken": Form.on(ada.get("/browse/")).fields["csrf_token"]}
    assert ada.post("/api/v1/basket/items", json={"item": FLOOD}, headers=csrf).is_success
    assert ada.post("/api/v1/links", json={"item": FLOOD}, headers=csrf).status_code == 403
    delegated = App(corpus).authorized("ada", "basket").token["access_token"]
    for token in (corpus.token("ada"), delegated):
        bearer = {"Authorization": f"Bearer {token}", "Accept": "*/*"}
        assert ada.get(f"/r{FLOOD}", headers=bearer).json()["reason"] == "no-grant"
    cookie = ada.cookies[corpus.archive.settings.cookie_name("links")]
    assert ada.get(f"/r{FLOOD}", headers={"Authorization": f"Bearer {cookie}"}).status_code == 401


def test_a_portal_learns_neither_a_name_nor_the_cookie(corpus):
    aunt = holder(corpus, make_link(corpus, STORIES))
    reply = aunt.get("/auth", headers={"X-Forwarded-Uri": FLOOD})
    told = reply.headers["x-damlr-user"], reply.headers["x-damlr-cookie"]
    assert (reply.status_code, told) == (200, ("", ""))


def test_uses_are_audited_under_the_label(corpus):
    answer(holder(corpus, make_link(corpus, STORIES)), FLOOD)
    [use] = corpus.json("audit", "decisions")
    assert (use["user_id"], use["application"], use["reason"]) == (
        None,
        "link 1: Aunt Maria",
        "link",
    )
    assert corpus.json("link", "list")[0]["openings"] == 1


def test_a_link_does_not_work_at_a_copy(origin, copy):
    [top] = [each["path"] for each in copy.json("ls", "/")]
    flood = next(each["path"] for each in copy.json("ls", top, "-r") if "flood" in each["path"])
    assert answer(holder(copy, make_link(copy, "/")), flood) == "sign-in"
    until = ("--label", "x", "--until", "2030-01-01")
    assert "is a copy" in copy.damlr("link", "create", flood, *until, status=1).output
    # The copy sends them to the origin, which serves them itself.
    origin.person("ada")
    ada = holder(origin, make_link(origin, STORIES), "ada")
    asked = {"handle": handle_of(origin, FLOOD), "partner": "INL_LA"}
    assert ada.get("/copies/ask", params=asked).content == b"flood" * 100


def test_a_request_with_no_link_looks_for_none(corpus, monkeypatch):
    make_link(corpus, STORIES)
    monkeypatch.delattr(link_holders.LinkHolders, "load")
    monkeypatch.delattr(link_holders.LinkHolders, "peek")
    assert answer(corpus.browser("anna"), FLOOD) == "no-grant"


def test_links_work_under_a_route_prefix(corpus):
    corpus.configure('[server]\nroute_prefix = "/damlr"')
    aunt = corpus.browser()
    page = open_link(aunt, make_link(corpus, STORIES))
    assert (page.url.path, f'src="{FLOOD}"' in page.text) == ("/damlr/link/1", True)
    assert aunt.get(FLOOD).content == b"flood" * 100
