"""What a copy answers, as things change at its origin."""

import random
from datetime import UTC, datetime, timedelta

import pytest
from werkzeug.wrappers import Request, Response

from gateway.access import listing
from gateway.copies import checks, feeds
from gateway.partners import calls
from gateway.partners.messages import RIGHTS_PAGE
from gateway.rights.subjects import subject_named
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.urids import publisher, publisher_scans
from gateway.urids.store import rights_sets
from handles import mint
from handles.signing import SigningKey
from policies import ANONYMOUS
from tests.partners import catch_up, handle_of, trust_idps
from tests.site import SAMPLE

LULLABY, ANN = "/corpus/songs/lullaby.wav", "MPI_LA:ann"


def answer(site, user=ANN, path=LULLABY):
    response = site.script(user).get(f"/r{path}")
    return "allowed" if response.status_code == 200 else response.json()["reason"]


def day(offset):
    return (datetime.now(UTC) + timedelta(days=offset)).date()


@pytest.fixture
def granted(origin, copy):
    """The copy, at which Ann may read through a group."""
    origin.person("ann")
    origin.damlr("group", "add", "team", "U:ann")
    origin.damlr("grant", "/corpus", "G:team", "R")
    catch_up(origin, copy)
    assert answer(copy) == "allowed"
    return copy


def test_every_kind_of_change_reaches_the_copy_and_can_be_undone(origin, granted):
    changes = [
        ("revoke /corpus G:team", "ask-origin", "grant /corpus G:team R"),
        ("group remove team U:ann", "ask-origin", "group add team U:ann"),
        ("account suspend ann", "ask-origin", "account resume ann"),
        ("grant /corpus/songs U:ann DENY", "ask-origin", "revoke /corpus/songs U:ann DENY"),
        ("grant / U:127.0.0.0/8 DENY", "ask-origin", "revoke / U:127.0.0.0/8 DENY"),
        (f"level {LULLABY} closed", "ask-origin", f"level {LULLABY} restricted"),
        ("withdraw /corpus", "withdrawn", "reinstate /corpus"),
        ("partner offer INL_LA /corpus --end", "rights-stale", "partner offer INL_LA /corpus"),
        (
            f"node move {LULLABY} /away.wav",
            "rights-stale",
            f"node move /away.wav {LULLABY}; held release {LULLABY}",  # a move alone opens nothing
        ),
    ]
    for change, reason, undo in changes:
        for command, expected in ((change, reason), (undo, "allowed")):
            for part in command.split(";"):
                origin.damlr(*part.split())
            catch_up(origin, granted)
            assert answer(granted) == expected, command


def test_the_list_names_only_those_who_have_completed_every_step(origin, granted):
    origin.person("bob", agreed=False)
    origin.damlr("group", "add", "team", "U:bob", "U:never")
    catch_up(origin, granted)
    assert [answer(granted, f"MPI_LA:{name}") for name in ("bob", "never")] == ["ask-origin"] * 2
    assert (answer(granted, "INL_LA:ann"), answer(granted, None)) == ("ask-origin", "sign-in")
    origin.person("bob")
    catch_up(origin, granted)
    assert answer(granted, "mpi_la:BOB") == "allowed"


def test_local_managers_can_narrow_and_never_widen(origin, granted):
    granted.person("eve")
    assert "is a copy" in granted.damlr("level", "/corpus", "open").stderr
    assert "is a copy" in granted.damlr("grant", "/corpus", "U:eve", "RW").stderr
    assert (
        "is a copy"
        in granted.damlr("import", origin.storage, "--at", "/corpus/x", status=None).stderr
    )
    file = origin.storage / "words.lift"
    assert "a copy" in granted.damlr("resource", "add", "/corpus/x/y", file, status=1).stderr
    granted.damlr("manager", "add", "/corpus", "eve")
    granted.damlr("node", "move", "/corpus/songs/lullaby.eaf", "/mine.eaf")
    assert answer(granted, "eve") == answer(granted, "eve", "/mine.eaf") == "ask-origin"
    assert (
        granted.json("explain", ANN, LULLABY, "--right", "W", status=1)["reason"]
        == "read-only-copy"
    )
    granted.damlr("level", "/corpus", "closed")
    assert answer(granted) == "closed"
    granted.damlr("level", "/corpus", "open")
    granted.damlr("partner", "remove", "MPI_LA")
    assert answer(granted) == "rights-stale"


def test_with_the_origin_down_the_last_rights_hold_for_a_day(origin, granted):
    origin.damlr("level", "/corpus/words.lift", "open")
    catch_up(origin, granted)
    origin.stop()
    granted.ahead = timedelta(hours=23.9)
    granted.run_jobs()
    assert answer(granted) == "allowed"
    granted.ahead = timedelta(hours=24.1)
    assert (answer(granted), answer(granted, None, "/corpus/words.lift")) == (
        "rights-stale",
        "allowed",
    )
    assert "did not answer" in granted.json("partner", "list")[0]["problem"]
    assert [each.verdict for each in checks.partners_in_step(granted.archive)] == ["failure"]


def test_statements_are_renewed_but_not_by_an_origin_whose_jobs_have_stopped(origin, granted):
    for hours in (20, 40, 60):
        origin.ahead = granted.ahead = timedelta(hours=hours)
        catch_up(origin, granted)
        assert answer(granted) == "allowed"
    origin.ahead = granted.ahead = timedelta(hours=85)
    granted.damlr("partner", "sync", "MPI_LA", status=None)
    granted.run_jobs()
    assert answer(granted) == "rights-stale"


def test_a_right_ends_on_time_though_the_origin_is_down(origin, copy):
    copy.configure("[copies]\nstale_after_hours = 48")
    origin.person("ann")
    origin.person("bob", academic=True, signed_in_at=datetime.now(UTC) - timedelta(days=29.9))
    origin.damlr("level", "/corpus", "academic")
    origin.damlr("level", "/corpus/words.lift", "open", "--until", day(0), "--then", "closed")
    origin.damlr("grant", "/corpus", "U:ann", "R", "--until", day(0))
    catch_up(origin, copy)
    asked = [(ANN, LULLABY), ("MPI_LA:bob", LULLABY), (ANN, "/corpus/words.lift")]
    assert [answer(copy, *each) for each in asked] == ["allowed"] * 3
    copy.ahead = timedelta(days=1)
    assert [answer(copy, *each) for each in asked] == ["ask-origin"] * 3


def test_what_the_origin_hides_is_hidden_at_the_copy(origin, granted):
    origin.damlr("node", "set", "/corpus/songs", "--hidden")
    catch_up(origin, granted)
    with granted.archive.read() as tx:
        assert nodes.by_path(tx, "/corpus/songs").hidden
    for path in ("/corpus/songs", LULLABY):
        granted.damlr("node", "set", path, "--visible")
    handle = handle_of(origin, LULLABY)
    for site in (origin, granted):
        for route in (
            f"/hdl/{handle}",
            f"/browse{LULLABY}",
            f"/copies/ask?handle={handle}&partner=INL_LA",
        ):
            assert site.script("MPI_LA:bob").get(route).status_code == 404
    assert origin.script().get(f"/api/handles/{handle}").json()["responseCode"] == 100
    assert answer(granted) == "allowed"


def test_an_id_on_which_the_two_differ_matches_nobody(origin, granted):
    trust_idps(origin, MPI_LA=["mpi"])
    catch_up(origin, granted)
    assert answer(granted) == "allowed"
    origin.stop()
    trust_idps(granted, MPI_LA=["another"])
    catch_up(origin, granted)
    assert answer(granted) == "ask-origin"


def test_an_old_or_forged_word_changes_nothing(origin, granted):
    key = calls.signing_key(origin.archive)
    with origin.archive.read() as tx:
        old = [text for _sequence, text in rights_sets.statements_for(tx, "INL_LA", 0)]
    origin.damlr("revoke", "/corpus", "G:team")
    catch_up(origin, granted)
    other = SigningKey(SigningKey.generate_pem())
    forged = other.sign("damlr-rights+jwt", key.public.verify("damlr-rights+jwt", old[0]))
    for signer, change, reason in [
        (key, {"statements": old}, "no newer than"),
        (key, {"nonce": "an earlier one"}, "replay"),
        (key, {"statements": [forged]}, "signature"),
        (key, {"pointers": {"10032/X": "1839/RIGHTS/1"}}, "cannot speak for"),
        (other, {}, "signature"),
    ]:

        def tamper(app, signer=signer, change=change):
            @Request.application
            def application(request):
                page = Response.from_app(app, request.environ, buffered=True).get_data(True)
                return Response(
                    signer.sign(RIGHTS_PAGE, key.public.verify(RIGHTS_PAGE, page) | change)
                )

            return application

        origin.tamper = tamper
        assert reason in granted.damlr("partner", "sync", "MPI_LA", status=1).stderr
        assert answer(granted) == "ask-origin"


def test_a_revocation_signs_only_sets_and_repoints_no_handle(origin, granted):
    def sent():
        with origin.archive.read() as tx:
            pointers = rights_sets.pointers_for(tx, "INL_LA", 0, 1000)
            return pointers, set(rights_sets.statements_for(tx, "INL_LA", 0))

    origin.deposit({f"many/{number}.wav": b"x" for number in range(50)})
    catch_up(origin)
    pointers, statements = sent()
    origin.damlr("revoke", "/corpus", "G:team")
    catch_up(origin)
    assert sent()[0] == pointers
    assert len(sent()[1] - statements) == 4  # collections, audio, annotations and lexica


def test_a_new_key_is_taken_only_from_the_operator(origin, granted):
    (origin.archive.keys / "partner.pem").unlink()
    origin.damlr("rekey", "partner")
    catch_up(origin, granted)
    assert "signature" in granted.json("partner", "list")[0]["problem"]
    granted.damlr("partner", "add", origin.url, "--replace")
    assert answer(granted) == "rights-stale"
    origin.damlr("handle", "publish", "--all")
    catch_up(origin, granted)
    assert answer(granted) == "allowed"


def test_a_reader_agrees_at_the_origin_and_comes_back(origin, granted):
    origin.person("bob", agreed=False)
    origin.damlr("grant", "/corpus", "U:bob", "R")
    browser = granted.browser("MPI_LA:bob", live=True)
    browser.cookies.update(origin.session("bob"))
    page = browser.get(f"/r{LULLABY}")
    assert str(page.url).startswith(f"{origin.url}/agreements/")
    played = browser.submit(page, decision="agree")
    assert (played.content, played.url.port) == (SAMPLE["songs/lullaby.wav"], browser.base_url.port)


def test_a_reader_whom_no_list_can_name_is_not_sent_round_in_circles(origin, granted):
    browser = granted.browser("eve", live=True)
    browser.cookies.update(origin.session("ann"))
    page = browser.get(f"/r{LULLABY}")
    assert page.status_code == 403
    assert f'href="{origin.url}/hdl/{handle_of(origin, LULLABY)}"' in page.text
    assert "ann" not in page.text.replace("cannot", "")


def test_in_step_a_copy_allows_exactly_whom_the_origin_does(origin, copy, monkeypatch):
    """Through the real stores and feed, with pages and slices of a few lines each."""
    monkeypatch.setattr(feeds, "POINTERS", 3)
    monkeypatch.setattr(feeds, "STATEMENT_BYTES", 500)
    monkeypatch.setattr(publisher_scans, "SLICE_BATCHES", 1)
    chance, users = random.Random(5), ["ann", "bob", "cy"]
    paths = [each["path"] for each in origin.json("ls", "/", "-r")]
    files = [f"/corpus/{name}" for name in SAMPLE]
    origin.person("ann", academic=True)
    origin.person("bob")
    origin.person("cy", agreed=False)

    def allowed(site, user):
        with site.archive.read() as tx:
            subject = subject_named(tx, f"MPI_LA:{user}") if user else ANONYMOUS
            rows = list(nodes.by_paths(tx, paths).values())
            seen = listing.visible(tx, listing.Viewer(subject), [rows])
            return {each.node.path for each in seen if each.decision.allowed}

    outcomes, undos = set(), []
    origin.damlr("level", "/corpus", "registered")
    for _ in range(70):
        path, user, file = chance.choice(paths), chance.choice(users), chance.choice(files)
        who = chance.choice([f"U:{user}", "G:team", "G:Academic"])
        level = chance.choice(["open", "registered", "academic", "restricted", "restricted"])
        steps = [
            (f"grant {path} {who} R", f"revoke {path} {who} R"),
            (f"grant {path} {who} DENY", f"revoke {path} {who} DENY"),
            (f"level {path} {level}", f"level {path} restricted"),
            (f"level {path} closed --type audio", f"level {path} {level} --type audio"),
            (f"manager add {path} {user}", f"manager remove {path} {user}"),
            (f"group add team U:{user}", f"group remove team U:{user}"),
            (f"account suspend {user}", f"account resume {user}"),
            (f"resource set {file} --type lexicon", f"resource set {file} --type audio"),
            (f"resource require {file} {chance.choice(files)}", f"resource require {file}"),
        ]
        if len(undos) > 4:
            command = undos.pop(chance.randrange(5))
        else:
            command, undo = chance.choice(steps)
            undos.append(undo)
        origin.damlr(*command.split(), status=None)
        publisher.publish(origin.archive, chance.choice([0, None]))
        if chance.random() < 0.6:
            catch_up(origin, copy)
            assert allowed(copy, None) <= allowed(origin, None), command
            for user in users:
                outcomes.add(frozenset(at_copy := allowed(copy, user)))
                assert at_copy == allowed(origin, user), command
    assert len(outcomes) > 7


def test_a_walk_of_several_slices_reaches_every_handle(origin, partner, monkeypatch):
    monkeypatch.setattr(publisher_scans, "SLICE_BATCHES", 1)
    with origin.archive.write() as tx:
        parent = tree.ensure_collection(tx, "/corpus/many")
        paths = [f"/corpus/many/{number:04}.wav" for number in range(520)]
        nodes.add(
            tx, [nodes.NewNode(parent.id, p, "resource", "audio", mint("1839")) for p in paths]
        )
    origin.damlr("level", "/corpus", "open")
    catch_up(origin)
    assert partner.json("replicate", "MPI_LA", "/corpus/many")["without_bytes"] == 520
    assert {each["level"] for each in partner.json("ls", "/corpus/many")} == {"open"}
    origin.damlr("level", "/corpus/many", "closed")
    origin.ahead = timedelta(minutes=1)
    publisher.publish(origin.archive, 0)
    with origin.archive.read() as tx:
        assert publisher.lag_seconds(tx) > 60  # it does not claim to be up to date halfway
    catch_up(origin, partner)
    assert {each["level"] for each in partner.json("ls", "/corpus/many")} == {"closed"}
