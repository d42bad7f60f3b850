"""What copies answer after a restore, there or at the origin."""

import shutil
from datetime import timedelta

import pytest

from gateway.archive.store.ids_after_restore import skip_numbers
from gateway.copies import checks, feeds
from gateway.database import state
from gateway.partners.messages import RightsPage
from gateway.partners.store import copies, partners
from gateway.urids import eras, publisher
from gateway.urids.store import handle_records
from tests.databases import run_sql
from tests.partners import catch_up, handle_of

LULLABY, SACRED, LATER = "/corpus/songs/lullaby.wav", "/corpus/sacred/a.wav", "/corpus/later/a.wav"


def served(site, path):
    return site.script().get(f"/r{path}").status_code == 200


def add(origin, copy, path, level):
    folder, _, name = path.rpartition("/")
    origin.deposit({name: path.encode()}, at=folder)
    if level:
        origin.damlr("level", folder, level)
    origin.damlr("partner", "offer", "INL_LA", "/corpus")
    catch_up(origin)
    copy.damlr("replicate", "MPI_LA", "/corpus")


@pytest.fixture(params=["present", "first release"])
def follower(request, copy, monkeypatch):
    """The first release skips `afresh`, so only the cancellations protect its copies."""
    if request.param == "first release":
        monkeypatch.setattr(copies, "drop_statements", lambda tx, partner_id: None)
        monkeypatch.setattr(feeds, "STATEMENTS", 2)
    return copy


@pytest.fixture
def backup(origin, copy, tmp_path):
    origin.damlr("level", "/corpus", "open")
    catch_up(origin, copy)
    origin.damlr("backup", tmp_path / "backup")
    return tmp_path / "backup"


def test_a_closed_copy_does_not_get_the_rights_of_a_later_import(origin, follower, backup):
    add(origin, follower, SACRED, "closed")
    origin.restore(backup)
    add(origin, follower, LATER, "open")
    assert [served(follower, path) for path in (SACRED, LATER, LULLABY)] == [False, True, True]


@pytest.mark.parametrize("level", ["open", None])
def test_open_copies_that_the_origin_has_forgotten_stop(origin, follower, backup, level):
    for path in (SACRED, LATER):  # the same backup, twice
        add(origin, follower, path, level)
        assert served(follower, path)
        origin.restore(backup)
        catch_up(origin, follower)
        assert (served(follower, path), served(follower, LULLABY)) == (False, True)
    [finding] = checks.partners_in_step(follower.archive)
    assert "2 copies are no longer on offer" in finding.text
    origin.damlr("level", "/corpus", "closed")
    catch_up(origin, follower)
    assert not served(follower, LULLABY)


def test_a_database_that_was_put_back_by_hand_is_noticed(origin, follower, backup):
    with origin.archive.read() as tx:
        era = eras.current(tx)
    add(origin, follower, SACRED, "open")
    run_sql(origin, "DELETE FROM offered_handles WHERE sequence > :n", n=era.pointers)
    run_sql(origin, "DELETE FROM rights_sets WHERE serial > :n", n=era.sets)
    with origin.archive.write() as tx:
        eras.save(tx, era)
    follower.damlr("partner", "sync", "MPI_LA")
    assert not served(follower, SACRED)
    catch_up(origin, follower)
    assert served(follower, LULLABY)


def test_sets_that_were_named_after_nodes_are_cancelled(origin, partner):
    with origin.archive.write() as tx:
        state.store(tx, "copies.first_names", ["2", "7-AUDIO"])
        known = partners.by_id(tx, "INL_LA")
    key = feeds.signing_key(origin.archive).public
    signed = feeds.rights_page(origin.archive, known, "n", 17 * 10**14, 17 * 10**14)
    page = RightsPage(**key.verify(feeds.RIGHTS_PAGE, signed))
    said = [key.verify("damlr-rights+jwt", each) for each in page.statements[:2]]
    assert [(each["sub"], each["level"], each["exp"]) for each in said] == [
        ("1839/RIGHTS/2", "closed", 0),
        ("1839/RIGHTS/7-AUDIO", "closed", 0),
    ]


def test_a_restored_copy_catches_up_with_an_origin_that_was_restored_too(origin, copy, backup):
    copy.damlr("backup", backup.with_name("of the copy"))
    origin.restore(backup)
    origin.damlr("level", LULLABY, "closed")
    catch_up(origin, copy)
    assert "partner sync" in copy.restore(backup.with_name("of the copy")).stderr
    catch_up(origin, copy)
    assert (served(copy, LULLABY), served(copy, "/corpus/words.lift")) == (False, True)


def test_a_mirror_follows_through_two_restores(origin, copy, tmp_path):
    origin.damlr("partner", "set", "INL_LA", "--may-mirror")
    copy.damlr("partner", "set", "MPI_LA", "--mirror")
    catch_up(origin, copy)
    origin.damlr("backup", tmp_path / "backup")
    key = handle_of(origin, LULLABY).upper()
    with copy.archive.write() as tx:
        partners.update(tx, "MPI_LA", record_cursor=2**53)  # from a restore that leapt further
    origin.restore(tmp_path / "backup")
    origin.damlr("node", "set", LULLABY, "--hidden")
    catch_up(origin, copy)
    with copy.archive.read() as tx:
        assert not handle_records.records(tx, [key])


def test_what_is_imported_after_many_restores_is_still_found(site):
    with site.archive.write() as tx:
        for _ in range(50):
            skip_numbers(tx)
    site.deposit({"heron.wav": b"a"})
    assert "/corpus/heron.wav" in site.script().get("/api/v1/search?q=heron").text


def test_no_number_is_given_out_twice(corpus, tmp_path):
    def numbers():
        shutil.rmtree(corpus.folder / "storage/new", ignore_errors=True)
        corpus.deposit({"a.wav": b"a"}, at="/new")
        corpus.damlr("grant", "/new", "U:ann", "R")
        corpus.token(corpus.person("ann").user_id)
        assert corpus.json("audit", "verify")["intact"]
        assert corpus.script("ann").get("/r/new/a.wav").content == b"a"
        assert "/new" in corpus.script().get("/api/v1/search?q=new").text
        columns = ["id FROM nodes", "id FROM rules", "id FROM accounts", "id FROM credentials"]
        return {
            (each, number)
            for each in [*columns, "number FROM events"]
            for (number,) in run_sql(corpus, f"SELECT {each}")
        }

    corpus.damlr("backup", tmp_path / "backup")
    seen = [numbers()]
    for _ in range(2):
        said = corpus.restore(tmp_path / "backup")
        seen.append(numbers())
    assert "closures made after the backup are undone" in said.stderr
    in_backup = seen[0] & seen[1] & seen[2]
    assert seen[0] & seen[1] == seen[1] & seen[2] == seen[0] & seen[2]
    assert len(seen[0] - in_backup) >= 7
    assert max(number for _, number in seen[2]) < 2**53


def test_a_step_that_is_cut_short_is_finished_by_the_next(origin, copy, monkeypatch):
    def fail(*_, **__):
        raise TimeoutError

    origin.damlr("level", "/corpus", "open")
    catch_up(origin, copy)
    origin.damlr("level", "/corpus/songs", "closed")
    with monkeypatch.context() as patch, pytest.raises(TimeoutError):  # noqa: PT012
        patch.setattr(publisher, "_save_pointers", fail)
        publisher.publish(origin.archive)
    origin.ahead = timedelta(seconds=1)
    catch_up(origin, copy)
    assert not served(copy, LULLABY)


def test_a_move_at_the_origin_does_not_undo_a_closure_at_the_copy(origin, copy, backup):
    copy.damlr("level", "/corpus/songs", "closed")
    origin.damlr("node", "move", LULLABY, "/corpus/lullaby.wav")
    catch_up(origin)
    assert "closed" in copy.json("replicate", "MPI_LA", "/corpus", status=1)["notes"][0]
    assert not served(copy, LULLABY)
    assert not served(copy, "/corpus/lullaby.wav")
