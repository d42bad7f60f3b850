"""One person, one account: aliases, attributes, and the conflicts that an administrator settles."""

from email import message_from_bytes, policy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.accounts.store import accounts
from gateway.archive.actors import OPERATOR
from gateway.database.sql import metadata
from gateway.personal import export_and_erasure
from gateway.signin import identities
from tests.gateway.signin.federation import Pair, text_of, user_of, with_key
from tests.idp_bridge.scripted import ALICE, SCOPE

USER = f"UNI_EX:alice@{SCOPE}"
FIRST, SECOND = ({"subject": name, "persistent": True} for name in ("first", "second"))


def eppn(name, **more):
    return {"eduPersonPrincipalName": [f"{name}@{SCOPE}"], **more}


def account_of(site, user=USER):
    with site.archive.read() as tx:
        return accounts.by_user_id(tx, user)


def letters(site):
    site.run_jobs()
    files = sorted((site.home / "outbox").iterdir())
    return [message_from_bytes(file.read_bytes(), policy=policy.default) for file in files]


def settle(site, ruling, *options, status=0):
    [conflict] = site.json("conflict", "list")
    return site.damlr("conflict", "settle", conflict["id"], ruling, *options, status=status)


def test_rights_given_before_the_first_sign_in_survive_a_new_alias(pair, site, browser):
    site.deposit()
    site.damlr("grant", "/corpus", f"U:{USER.upper()}", "R")
    assert pair.user_for() == pair.user_for(**FIRST) == USER
    pair.sign_in(browser, {"givenName": ["Alice"]}, **FIRST)
    [account] = site.json("account", "list")
    assert account["aliases"][0] in text_of(browser.get("/me/profile"))
    reasons = {
        site.json("explain", each, "/corpus/words.lift", status=None)["reason"]
        for each in (USER, *account["aliases"])
    }
    assert (user_of(browser), reasons) == (USER, {"agreement"})


def test_suspension_holds_under_every_alias(pair, site, browser):
    pair.user_for(**FIRST)
    site.damlr("account", "suspend", USER)
    assert "suspended" in pair.sign_in(browser, {"sn": ["Archer"]}, **FIRST).text


def test_mail_is_neither_needed_nor_a_key_and_may_have_several_values(pair, site):
    shared = ["office@example.org", "second@example.org"]
    users = [
        pair.user_for(each) for each in (eppn("a"), eppn("b", mail=shared), eppn("c", mail=shared))
    ]
    assert [account_of(site, each).attributes.get("email") for each in users] == [
        None,
        shared,
        shared,
    ]


def test_an_address_is_asked_for_when_a_request_needs_it_and_mail_keeps_accents(
    pair, site, browser
):
    site.deposit()
    site.person("admin")
    pair.sign_in(browser, eppn("antonin", givenName=["Antonín"], sn=["Dvořák"]))
    page = browser.get("/me/requests/new?path=/corpus")
    purpose = "To compare the lullabies of two neighbouring valleys."
    assert browser.submit(page, purpose=purpose, email="").status_code == 400
    assert browser.submit(page, purpose=purpose, email="ad@example.org").status_code == 200
    assert site.json("account", "list", "antonin")[0]["email"] == "ad@example.org"
    assert any("Antonín Dvořák" in each["Subject"] + each.get_content() for each in letters(site))


def test_repeated_attributes_are_merged_and_accents_and_markup_stay_text(pair, browser):
    sent = [*eppn("a").items(), ("sn", ["Dvořák"]), ("isMemberOf", ["x"]), ("isMemberOf", ["<b>y"])]
    page = pair.sign_in(browser, sent)
    assert "Last name Dvořák" in text_of(page)
    assert "Classes x<b>y" in text_of(page)


def test_attributes_that_are_no_longer_sent_are_forgotten(pair, site):
    pair.trust("--academic")
    pair.user_for()
    assert account_of(site).academic
    pair.user_for(eppn("alice"))
    assert not account_of(site).academic
    assert "status" not in account_of(site).attributes


@pytest.mark.parametrize(("options", "status"), [((), "faculty"), (("--academic",), "alum")])
def test_academic_needs_both_the_source_and_the_status(pair, site, options, status):
    pair.trust(*options)
    pair.user_for(eppn("alice", eduPersonAffiliation=[status]))
    assert not account_of(site).academic


def test_an_idps_attributes_can_be_mapped_and_its_sha1_allowed(make_site, idp):
    toml = f'[saml.idp."{idp.entity_id}"]\nallow_sha1 = true\nattributes = {{eppn = "urn:upn"}}'
    pair = Pair(with_key(make_site(toml=toml)), idp)
    pair.trust()
    with pair.site.browser() as browser:
        question = pair.begin(browser)
        assertion = idp.assertion(question, {"urn:upn": [f"alice@{SCOPE}"]})
        fields = idp.answer(question, assertion, finish=lambda xml: idp.sign(xml, sha1=True))
        assert text_of(pair.present(browser, question, fields), "user-id") == USER


def test_the_institutes_idp_shares_our_id_but_not_our_guests_names(site, idp):
    pair = Pair(site, idp)
    pair.trust("--scope", SCOPE, federation_id=site.id)
    assert pair.user_for() == "INL_LA:alice"
    assert pair.user_for(eppn("Guest-abc")) is None


@pytest.fixture
def reassigned(pair, browser):
    assert pair.user_for(**FIRST) == USER
    for _ in range(2):
        page = pair.sign_in(browser, ALICE | {"givenName": ["Alicia"]}, **SECOND)
    assert (page.status_code, user_of(browser)) == (403, None)
    assert "An administrator has to look" in page.text
    return pair


def test_a_known_eppn_with_another_persistent_identifier_waits(reassigned, site):
    [conflict] = site.json("conflict", "list")
    assert (conflict["doubt"], conflict["name"]) == ("reassigned", "Alicia Archer")
    assert account_of(site).name == "Alice Archer"
    assert "damlr conflict list" in site.damlr("doctor").output
    [letter] = letters(site)
    assert (letter["To"], "/manage/conflicts/" in letter.get_content()) == (
        "archive@example.org",
        True,
    )
    settle(site, "dismiss")
    assert reassigned.user_for(**SECOND) is None


def test_a_subject_id_that_only_repeats_the_eppn_does_not_hide_the_change(pair):
    both = ALICE | {"subject-id": [f"alice@{SCOPE}"]}
    assert (pair.user_for(both, **FIRST), pair.user_for(both, **SECOND)) == (USER, None)


def test_found_to_be_the_same_person_they_get_the_account(reassigned, site):
    settle(site, "same-person")
    assert reassigned.user_for(**SECOND) == reassigned.user_for(**FIRST) == USER


def test_found_to_be_another_person_they_inherit_nothing(reassigned, site):
    settle(site, "different-people")
    newcomer = reassigned.user_for(**SECOND)
    assert newcomer.startswith("UNI_EX:~")
    assert reassigned.user_for(**FIRST) == USER
    assert reassigned.user_for() is None  # the eppn alone could now be either of them
    assert "two people" in settle(site, "same-person", status=1).output


@pytest.fixture
def two_accounts(pair):
    other = pair.user_for({"sn": ["Archer"]}, **FIRST)
    assert (pair.user_for(), pair.user_for(**FIRST)) == (USER, None)
    return other


def test_joined_accounts_keep_the_stricter_standing(pair, site, two_accounts):
    site.damlr("account", "suspend", two_accounts)
    site.damlr("account", "end", two_accounts, "--until", "2099-01-01")
    with site.script(two_accounts) as script:
        site.person("somebody")
        settle(site, "same-person", "--keep", "somebody", status=2)
        settle(site, "same-person", "--keep", USER)
        assert script.get("/me/profile").status_code == 401
    joined = account_of(site, two_accounts)
    assert (joined.user_id, bool(joined.suspended_at), joined.last_day.year) == (USER, True, 2099)
    site.damlr("account", "resume", USER)
    assert pair.user_for(**FIRST) == USER


def test_erasure_reaches_joined_accounts_and_waiting_conflicts(pair, site, two_accounts):
    settle(site, "same-person")
    assert pair.user_for(**SECOND) is None
    with site.archive.write() as tx:
        held = export_and_erasure.export(tx, accounts.by_user_id(tx, USER))
        assert [each["account"].user_id for each in held["joined_accounts"]] == [USER]
        assert held["sign_ins"][0]["name_id"] == "first"
        export_and_erasure.erase(tx, OPERATOR, USER)
    with site.archive.read() as tx:
        everything = str([tx.execute(each.select()).all() for each in metadata.sorted_tables])
    assert "alice" not in everything.lower()
    assert two_accounts not in everything


def test_accounts_kept_apart_follow_the_persistent_identifier(pair, site, two_accounts):
    settle(site, "different-people")
    assert pair.user_for(**FIRST) == two_accounts
    assert pair.user_for(**SECOND) is None
    settle(site, "same-person")
    assert pair.user_for(**SECOND) == USER


def test_an_administrator_settles_it_in_the_browser(reassigned, site):
    with site.browser("admin") as admin, site.browser(USER) as user:
        assert user.get("/manage/conflicts/").status_code == 403
        page = admin.get("/manage/conflicts/")
        assert "Alicia Archer" in page.text
        assert admin.submit(page, ruling="perhaps").status_code == 400
        assert "Nobody is waiting" in admin.submit(page, ruling="same-person").text
        assert admin.submit(page, ruling="same-person").status_code == 404
    assert reassigned.user_for(**SECOND) == USER


def test_a_conflict_that_nobody_returns_to_is_forgotten(reassigned, site):
    site.run_jobs()
    assert site.json("conflict", "list")
    site.pass_time(days=91)
    site.run_jobs()
    assert site.json("conflict", "list") == []


def test_no_run_of_sign_ins_puts_two_persistent_identifiers_in_one_account(site):
    names = st.sampled_from([None, "a", "b", "c"])

    @settings(max_examples=40)
    @given(st.lists(st.tuples(names, names).filter(any), max_size=8))
    def check(sign_ins):
        with site.archive.write(dry_run=True) as tx:
            for name, lasting in sign_ins:
                sent = {f"UNI_EX:{name}": "eppn"} if name else {}
                sent |= {f"UNI_EX:~{lasting}": "persistent-id"} if lasting else {}
                match = identities.match(tx, sent)
                if match.doubt is None:
                    [owner] = match.account_ids or [identities.create(tx, sent)]
                    identities.add_aliases(tx, owner, sent)
                    kinds = [each.kind for each in accounts.identifiers_of(tx, [owner])]
                    assert kinds.count("persistent-id") <= 1
                    assert identities.match(tx, sent).account_ids == [owner]

    check()
