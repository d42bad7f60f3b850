"""What a copy's catalogue and commands say about it."""

from gateway.catalogue import index
from tests.partners import catch_up

LULLABY = "/corpus/songs/lullaby.wav"


def test_a_copy_is_listed_once_and_follows_its_origin_before_the_next_harvest(origin, copy):
    def found(**query):
        answer = copy.script().get("/api/v1/search", params={"q": "lullaby.wav", **query})
        return [hit["archive"] for hit in answer.json()["items"]]

    copy.damlr("catalogue", "harvest")
    assert (found(), found(archive="MPI_LA")) == (["INL_LA"], ["MPI_LA"])
    assert "This is a copy. Access is managed by" in copy.browser().get(f"/browse{LULLABY}").text
    assert len(copy.json("replicate", "MPI_LA", "/corpus", "--at", "/b", status=1)["notes"]) == 1
    assert "no longer" not in copy.damlr("partner", "list").stdout

    origin.damlr("withdraw", LULLABY)
    catch_up(origin, copy)
    assert (found(), found(archive="MPI_LA")) == ([], [])
    assert "(withdrawn)" in copy.damlr("ls", LULLABY).stdout

    origin.damlr("partner", "offer", "INL_LA", "/corpus", "--end")
    catch_up(origin, copy)
    assert "5 copies are no longer on offer" in copy.damlr("partner", "list").stdout


def test_a_copy_is_counted_once_under_its_origin_at_both_archives(origin, copy, monkeypatch):
    def found(site):
        answer = site.script().get("/api/v1/search?q=lullaby.wav&facets=9").json()
        counted = sum(each["count"] for each in answer["facets"]["type"])
        return [(hit["archive"], hit["origin"]) for hit in answer["items"]], counted

    for site in (copy, origin):
        site.damlr("catalogue", "harvest")
    assert found(copy) == ([("INL_LA", "MPI_LA")], 1)
    assert found(origin) == ([("MPI_LA", "MPI_LA")], 1)
    assert "A copy from" in copy.browser().get("/search?q=lullaby.wav").text

    monkeypatch.setattr(index, "catch_up_briefly", lambda archive: None)
    origin.damlr("withdraw", LULLABY)
    catch_up(origin, copy)
    assert found(copy) == found(origin) == ([], 0)
