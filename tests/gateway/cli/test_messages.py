"""A command that succeeds says what it did."""

SONG = "/corpus/songs/lullaby.eaf"


def test_a_change_is_confirmed(corpus):
    corpus.damlr("token", "create", "ada")
    [token] = corpus.json("token", "list", "ada")
    for command, message in [
        (f"token revoke ada {token['id']}", f"Revoked token {token['id']}."),
        ("account suspend ada", "Suspended ada."),
        ("account resume ada", "ada is not suspended now."),
        ("account end ada --until 2099-01-31", "The last day of ada is 2099-01-31."),
        ("account end ada --never", "ada has no end date."),
        ("administrator add ada", "ada is an administrator."),
        ("administrator remove ada", "ada is not an administrator now."),
        ("account erase ada --yes", "Erased the account."),
        (f"resource set {SONG} --type other", "Saved."),
        ("node move /corpus/songs /corpus/music", "Moved /corpus/songs to /corpus/music"),
    ]:
        assert corpus.damlr(*command.split()).stdout == f"{message}\n"


def test_one_is_singular(corpus):
    assert corpus.damlr("verify", SONG).stdout.startswith("Checked 1 location of 1 resource: ")
    assert " resources: " in corpus.damlr("verify", "/corpus").stdout
