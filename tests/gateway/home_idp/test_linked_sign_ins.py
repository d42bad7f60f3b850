"""Whoever secures or removes a home account learns which other sign-ins open it."""

import pytest

from gateway.accounts import managing
from gateway.signin import merging
from tests.gateway.home_idp.visitors import PASSWORD
from tests.mailbox import take_mail

OTHER = "OP_ONE:other"


def link(site, *names):
    with site.archive.write() as tx:
        merging.link(tx, *(managing.find_or_create(tx, each).id for each in names))


def set_password(site):
    return site.damlr("home", "account", "password", "ada", "--password-stdin", input=PASSWORD)


@pytest.mark.parametrize("step", [1, -1], ids=["ours is older", "ours is newer"])
def test_a_new_password_names_the_sign_ins_that_do_not_need_it(home, step):
    assert "linked" not in set_password(home).output
    assert "linked" not in take_mail(home)[-1].get_content()
    link(home, *(OTHER, f"{home.archive.settings.id}:ada")[::step])
    [warning] = set_password(home).stderr.splitlines()
    assert f"{OTHER} still opens" in warning
    assert f"without this password: {OTHER}." in take_mail(home)[-1].get_content()


@pytest.mark.parametrize(
    ("command", "news"), [("reset-factors", "still opens"), ("remove", "is suspended too")]
)
def test_a_reset_and_a_removal_say_what_becomes_of_them(home, command, news):
    link(home, OTHER, f"{home.archive.settings.id}:ada")
    assert f"{OTHER} {news}" in home.damlr("home", "account", command, "ada").stderr
