"""The same name in two attributes need not be the same person."""

import itertools

import pytest

from tests.idp_bridge.scripted import SCOPE

EPPN, SUBJECT, PAIRWISE = "eduPersonPrincipalName", "subject-id", "pairwise-id"
ANA, BO = f"UNI_EX:ana@{SCOPE}", f"UNI_EX:bo@{SCOPE}"


def sent(*pairs):
    return {attribute: [f"{name}@{SCOPE}"] for attribute, name in pairs}


def doubts(site):
    return [each["doubt"] for each in site.json("conflict", "list")]


def settle(site, ruling, *options, status=0):
    [conflict] = site.json("conflict", "list")
    return site.damlr("conflict", "settle", conflict["id"], ruling, *options, status=status)


@pytest.mark.parametrize(
    ("hers", "his"), list(itertools.permutations([EPPN, SUBJECT, PAIRWISE], 2))
)
def test_two_people_with_one_name_each_keep_their_own_account(pair, site, hers, his):
    [third] = {EPPN, SUBJECT, PAIRWISE} - {hers, his}
    ana, bo = sent((hers, "ana")), sent((his, "ana"), (third, "bo"))
    assert (pair.user_for(ana), pair.user_for(bo)) == (ANA, None)
    assert doubts(site) == ["other-attribute"]
    settle(site, "different-people")
    assert (pair.user_for(bo), pair.user_for(ana)) == (BO, ANA)
    assert pair.user_for(sent((his, "ana"))) is None


def test_with_no_other_identifier_only_the_same_person_gets_in(pair, site):
    assert pair.user_for(sent((SUBJECT, "ana"))) == ANA
    assert pair.user_for(sent((EPPN, "ana"))) is None
    [conflict] = site.json("conflict", "list")
    assert (conflict["sent_as"], conflict["known_as"]) == ({ANA: ["eppn"]}, {ANA: ["subject-id"]})
    with site.browser("admin") as admin:
        assert "in another attribute" in admin.get("/manage/conflicts/").text
    assert "release one" in settle(site, "different-people", status=1).output
    settle(site, "same-person")
    assert pair.user_for(sent((EPPN, "ana"))) == pair.user_for(sent((SUBJECT, "ana"))) == ANA


def test_swapped_names_do_not_vouch_for_each_other(pair):
    assert pair.user_for(sent((SUBJECT, "ana"), (EPPN, "bo"))) == ANA
    assert pair.user_for(sent((SUBJECT, "bo"), (EPPN, "ana"))) is None


def test_an_idp_moves_to_another_attribute_by_sending_both_for_a_while(pair):
    for attributes in ([EPPN], [EPPN, SUBJECT], [SUBJECT], [EPPN]):
        assert pair.user_for(sent(*((each, "ana") for each in attributes))) == ANA


def test_or_by_keeping_a_persistent_identifier(pair):
    for attribute in (EPPN, SUBJECT):
        assert pair.user_for(sent((attribute, "ana")), persistent=True) == ANA


def test_a_subject_id_that_stops_repeating_the_eppn_is_a_change(pair, site):
    assert pair.user_for(sent((EPPN, "ana"), (SUBJECT, "ana"))) == ANA
    assert pair.user_for(sent((EPPN, "ana"), (SUBJECT, "bo"))) is None
    assert doubts(site) == ["reassigned"]


def test_an_account_that_waits_takes_the_attribute_of_its_first_sign_in(pair, site):
    site.damlr("token", "create", ANA)
    assert (pair.user_for(sent((EPPN, "ana"))), pair.user_for(sent((SUBJECT, "ana")))) == (
        ANA,
        None,
    )


def test_a_name_in_another_attribute_does_not_choose_between_two_accounts(pair, site):
    assert [pair.user_for(sent((EPPN, name))) for name in ("ana", "bo")] == [ANA, BO]
    both = sent((EPPN, "bo"), (SUBJECT, "ana"))
    assert pair.user_for(both) is None
    settle(site, "different-people", status=2)
    settle(site, "different-people", "--keep", BO)
    assert (pair.user_for(both), pair.user_for(sent((EPPN, "ana")))) == (BO, ANA)
