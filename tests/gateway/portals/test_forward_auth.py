"""/auth, asked as nginx, Caddy and Traefik ask it."""

import pytest

SONG = "/corpus/songs/lullaby.wav"


@pytest.fixture
def ada(corpus):
    corpus.person("ada")
    corpus.damlr("grant", "/corpus/songs", "U:ada", "R")
    return corpus.script("ada")


def ask(client, uri, at="", style="Forwarded", **more):
    headers = {name.replace("_", "-"): value for name, value in more.items()}
    return client.get(f"/auth{at}", headers={f"X-{style}-Uri": uri} | headers)


def test_the_uri_is_a_path_in_the_tree_or_below_a_named_collection(ada):
    for uri, at in ((SONG, ""), (f"/r{SONG}?x=1", ""), ("/lullaby.wav", "/corpus/songs")):
        assert ask(ada, uri, at).headers["X-Damlr-User"] == "INL_LA:ada"
    assert ask(ada, f"/r{SONG}", "/").status_code == 403
    assert ask(ada, "/x", "/corpus/songs/moved").status_code == 404
    assert ada.get("/auth").status_code == 400


def test_nginx_hears_only_401_and_403(corpus, ada):
    corpus.damlr("node", "set", "/corpus/stories", "--hidden")
    browser = corpus.browser(follow_redirects=False)
    for client, uri, plain, for_nginx in [
        (browser, SONG, 302, 401),
        (corpus.script(), SONG, 401, 401),
        (ada, "/corpus/stories/flood.wav", 403, 403),
        (ada, "/corpus/songs/../words.lift", 400, 403),
    ]:
        statuses = [
            ask(client, uri, style=style).status_code for style in ("Forwarded", "Original")
        ]
        assert statuses == [plain, for_nginx]
    # Traefik would resolve a relative one against our inner address.
    assert ask(browser, SONG).headers["Location"].startswith(f"{corpus.url}/login?next=%2Fcorpus")
    assert ada.get("/auth-refusal", headers={"X-Original-URI": SONG}).status_code == 403


def test_a_client_cannot_speak_for_the_proxy(ada):
    assert ask(ada, "/corpus/words.lift", X_Original_URI=SONG).status_code == 403
    assert ask(ada, SONG, X_Forwarded_Method="PUT", X_Original_Method="GET").status_code == 400
    assert ask(ada, SONG, X_Forwarded_Method="PUT").status_code == 403
    assert ask(ada, SONG, X_Damlr_Email="x").status_code == 400
    assert ask(ada, SONG, X_Rewrite_Url="/x").status_code == 400


def test_a_mount_sets_the_options(corpus, ada):
    assert ask(ada, SONG, X_Forwarded_Method="POST").status_code == 403
    corpus.damlr("mount", "/corpus", "--forward-auth", "--post-reads", "--attribute", "email")
    assert ask(ada, SONG, X_Forwarded_Method="POST").headers["X-Damlr-Email"] == "ada@example.org"
    assert ada.get("/r" + SONG).status_code == 200


def test_a_websocket_needs_w_and_our_origin(corpus, ada):
    def reason(**more):
        handshake = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Key": "a2V5"}
        reply = ask(ada, SONG, **handshake, **more)
        return reply.is_success or reply.json()["reason"]

    corpus.damlr("mount", "/corpus", "--forward-auth", "--post-reads")
    assert reason() == "no-grant"
    corpus.damlr("mount", "/corpus", "--forward-auth", "--websocket-reads")
    assert reason() is reason(Origin=corpus.url) is True
    for origin in ("null", "", "http://127.0.0.1", f"{corpus.url}.example.org"):
        assert reason(Origin=origin) == "foreign-origin"
    assert ask(ada, SONG, Origin="https://elsewhere.example").is_success


def test_a_mount_can_leave_authorization_to_the_portal(corpus, ada):
    both = {"X_Damlr_Token": corpus.token("ada"), "Authorization": "Bearer theirs"}
    assert ask(ada, SONG, **both).status_code == 400  # the web server would pass ours on
    corpus.damlr("mount", "/corpus", "--forward-auth", "--pass-authorization")
    told = ask(ada, SONG, Cookie="theme=dark; damlr_x=1", **both).headers
    assert told["X-Damlr-User"] == "INL_LA:ada"
    assert told["Authorization"] == told["X-Damlr-Authorization"] == "Bearer theirs"
    assert told["Cookie"] == told["X-Damlr-Cookie"] == "theme=dark"
    told = ask(ada, SONG).headers
    assert (told["X-Damlr-User"], told["X-Damlr-Authorization"]) == ("INL_LA:ada", "")
    assert "Authorization" not in told
    assert ask(ada, SONG, Authorization="Bearer theirs").json()["reason"] == "sign-in"


def test_addresses_are_believed_only_from_configured_proxies(corpus):
    corpus.damlr("grant", "/corpus", "U:192.0.2.0/24", "R", "--anonymous")
    corpus.configure('[server]\ntrusted_proxies = ["10.0.0.1"]')
    for peer, forwarded, status in [
        ("10.0.0.1", "192.0.2.7", 200),
        ("10.0.0.1", "192.0.2.7, 198.51.100.1", 401),
        ("10.0.0.2", "192.0.2.7", 401),
        ("192.0.2.1", "198.51.100.1", 401),
    ]:
        assert (
            ask(corpus.script(address=peer), SONG, X_Forwarded_For=forwarded).status_code == status
        )


def test_a_signed_url_passes(corpus, ada):
    url = ada.post("/api/v1/links", json={"item": SONG}).json()["url"]
    assert ask(corpus.script(), url.removeprefix(corpus.url)).status_code == 200
