"""What a copy's catalogue and commands say about it."""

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
