import pytest


@pytest.fixture
def managed(corpus):
    """Mona manages /corpus and has appointed Sub at /corpus/stories. Otto manages /other."""
    corpus.deposit({"notes.txt": b"notes"}, "/other")
    for user in ("admin", "mona", "sub", "otto", "anna"):
        corpus.person(user)
    corpus.damlr("manager", "add", "/corpus", "mona")
    corpus.damlr("manager", "add", "/other", "otto")

    def change(actor, kind, status=200, preview=False, **fields):
        url = "/api/v1/changes" + "/preview" * preview
        reply = corpus.script(actor).post(url, json={"changes": [{"change": kind, **fields}]})
        assert reply.status_code == status, reply.text
        return reply.json()

    corpus.change = change
    change("mona", "appoint", path="/corpus/stories", user="sub")
    return corpus
