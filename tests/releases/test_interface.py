"""What has been released stays. Never take a line out of interface.txt."""

import click

from tests.releases.interface import calls, commands, present, released


def test_all_that_has_been_released_is_still_there(site):
    assert {"command damlr grant takes --until=", "route GET /hdl/*"} <= released()
    assert sorted(released() - present(site)) == []


def test_only_a_change_that_breaks_no_caller_keeps_every_line():
    before = set(calls("f", lambda a, b=1: None))
    assert before < set(calls("f", lambda a, b=1, c=2, *, d=3: None))
    for changed in (
        lambda a: None,
        lambda z, b=1: None,
        lambda a, c=2, b=1: None,
        lambda a, b=1, *, c: None,
    ):
        assert before - set(calls("f", changed))


def test_a_new_option_passes_unless_it_is_required():
    def lines(*more):
        return set(commands("c", click.Command("c", params=[click.Argument(["path"]), *more])))

    assert lines() < lines(click.Option(["--new"]))
    assert lines() - lines(click.Option(["--new"], required=True)) == {"c ARG1"}
