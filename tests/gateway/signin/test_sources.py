"""Files, feeds and MDQ: adding, refreshing and removing them."""

import codecs
import ssl
from datetime import timedelta

import pytest

from gateway.archive import rate_limits
from gateway.base.errors import UnavailableError
from gateway.copies import partnerships
from gateway.signin import finding_idps, metadata_feeds
from tests.gateway.signin.federation import Pair, institution, publishing, user_of
from tests.idp_bridge.scripted import SCOPE, feed, key, web_server
from tests.peers import self_signed

ONE, TWO, THREE = map(institution, (1, 2, 3))


def names_in(site, federation_id="EDU_GN"):
    return [each["name"][-1] for each in site.json("idp", "list", federation_id)]


def user_at(site, idp):
    return Pair(site, idp).user_for({"eduPersonPrincipalName": [f"ana@{idp.scopes[0]}"]})


def later(site, **time):
    site.ahead += timedelta(**time)
    metadata_feeds.refresh_due(site.archive)


@pytest.fixture
def subscribed(site, publisher):
    publisher.publish(ONE, TWO)
    publisher.add_to(site)
    return site


def test_the_job_refreshes_on_time_with_conditional_requests(subscribed, publisher):
    later(subscribed, minutes=59)
    later(subscribed, minutes=2)
    assert publisher.statuses == [200, 304]
    publisher.publish(TWO, THREE)
    subscribed.ahead += timedelta(minutes=61)
    subscribed.run_jobs()
    subscribed.ahead = timedelta()
    assert names_in(subscribed) == ["2", "3"]
    assert user_at(subscribed, THREE) == "EDU_GN:ana@uni3.example"
    assert finding_idps.known(subscribed.archive, ONE.entity_id) is None
    assert publisher.statuses == [200, 304, 200]  # and none for the sign-in


def spoil(publisher, how, monkeypatch):
    options = {"unsigned": {"signer": None}, "stranger": {"signer": "stranger"}}
    options |= {"expired": {"days": -1}, "endless": {"days": 40}}
    publisher.publish(ONE, THREE, **options.get(how, {}))
    document = publisher.documents["/feed.xml"]
    changed = {"tampered": document.replace(b"uni3", b"uni4"), "cut": document[:999]}
    publisher.documents["/feed.xml"] = changed.get(how, document)
    publisher.is_down = how == "down"
    if how == "oversized":
        monkeypatch.setitem(metadata_feeds.download.download.__kwdefaults__, "max_bytes", 1000)


@pytest.mark.parametrize(
    ("how", "reason"),
    [
        ("unsigned", "not signed"),
        ("stranger", "signature"),
        ("tampered", "signature"),
        ("expired", "expired at"),
        ("endless", "more than 28 days"),
        ("cut", "not well-formed"),
        ("oversized", "larger than"),
        ("down", "503"),
    ],
)
def test_a_bad_feed_is_refused_and_changes_nothing(subscribed, publisher, monkeypatch, how, reason):
    spoil(publisher, how, monkeypatch)
    assert reason in publisher.add_to(subscribed, federation_id="SECOND", status=2).output
    assert reason in subscribed.damlr("idp", "refresh", status=1).output
    [source] = subscribed.json("idp", "list")
    assert "the last good copy stays in use until" in source["problem"]
    assert names_in(subscribed) == ["1", "2"]


def test_the_last_good_copy_serves_until_it_expires_and_then_nobody(subscribed, publisher):
    publisher.is_down = True
    later(subscribed, days=6)
    assert finding_idps.known(subscribed.archive, ONE.entity_id)
    assert "was not refreshed" in subscribed.damlr("doctor").output
    later(subscribed, days=2)
    assert finding_idps.known(subscribed.archive, ONE.entity_id) is None
    assert finding_idps.search(subscribed.archive, "") == ([], 0)
    publisher.is_down = False
    publisher.publish(ONE, TWO, days=14)
    later(subscribed, minutes=6)
    assert finding_idps.known(subscribed.archive, ONE.entity_id)
    assert subscribed.json("idp", "list")[0]["problem"] is None


def test_a_refresh_that_was_overtaken_by_a_removal_brings_nothing_back(subscribed):
    with subscribed.archive.read() as tx:
        [source] = metadata_feeds.idps.sources(tx)
    subscribed.damlr("idp", "remove", "edu_gn")
    metadata_feeds.refresh(subscribed.archive, source)
    assert subscribed.json("idp", "list") == []


def test_a_broken_entity_is_reported_and_spoils_nothing(site, publisher):
    publisher.publish(ONE, institution(2, keys=()), THREE)
    assert "no signing certificate" in publisher.add_to(site).stderr
    assert names_in(site) == ["1", "3"]


def test_an_unsigned_address_serves_for_one_institution_only(site, publisher):
    add = "idp", "add", f"{publisher.url}/feed.xml", "--id", "UNI_01"
    publisher.publish(ONE, signer=None)
    site.damlr(*add)
    publisher.publish(ONE, TWO, signer=None)
    assert "must be signed" in site.damlr(*add, status=2).output
    assert "must be signed" in site.damlr("idp", "refresh", "UNI_01", status=1).output


def test_an_idp_in_a_feed_never_asserts_a_user_id_even_as_the_last_one_left(subscribed, publisher):
    publisher.publish(ONE)
    subscribed.damlr("idp", "refresh")
    assert Pair(subscribed, ONE).user_for({"damlrUserID": ["admin"]}) is None


def test_sha1_on_a_feed_is_not_sha1_for_its_idps(subscribed, publisher):
    publisher.add_to(subscribed, "--allow-sha1")
    Pair(subscribed, THREE).trust("--allow-sha1")
    found = [finding_idps.known(subscribed.archive, each.entity_id).idp for each in (ONE, THREE)]
    assert [each.allow_sha1 for each in found] == [False, True]


def test_an_entity_keeps_its_first_federation_id_until_it_is_released(subscribed, publisher):
    site = subscribed
    Pair(site, THREE).trust()
    assert "earlier source" in Pair(site, ONE).trust(federation_id="SECOND").stderr
    assert user_at(site, ONE) == "EDU_GN:ana@uni1.example"
    site.damlr("idp", "release", ONE.entity_id, status=1)
    publisher.publish(TWO, THREE)
    site.damlr("idp", "refresh")
    assert user_at(site, THREE) == "UNI_EX:ana@uni3.example"
    assert finding_idps.known(site.archive, ONE.entity_id) is None
    assert "damlr idp release" in site.damlr("doctor").output
    site.damlr("idp", "release", ONE.entity_id)
    assert user_at(site, ONE) == "SECOND:ana@uni1.example"


def test_removing_a_source_ends_its_sessions_and_sign_ins_under_way(pair, site, browser):
    pair.sign_in(browser)
    question = pair.begin(browser)
    site.damlr("idp", "remove", "UNI_EX")
    assert user_of(browser) is None
    assert pair.present(browser, question, pair.answer(question)).status_code == 400
    site.damlr("idp", "remove", "UNI_EX", status=2)


@pytest.mark.parametrize("removed", [False, True])
def test_an_id_comes_to_mean_other_people_only_on_purpose(pair, site, removed):
    if removed:
        site.damlr("idp", "remove", "UNI_EX")
    assert "other userIDs" in pair.trust("--scope", SCOPE, status=1).output
    assert pair.idp.entity_id in Pair(site, ONE).trust(status=1).output
    Pair(site, ONE).trust("--replace")
    assert names_in(site, "UNI_EX") == ["1"]


def test_an_unsigned_file_is_read_again_only_on_command(pair, site):
    (site.folder / "UNI_EX.xml").write_text(pair.idp.metadata().replace("University", "School"))
    later(site, days=1)
    assert site.json("idp", "list", "UNI_EX")[0]["name"] == "Example University"
    site.damlr("idp", "refresh")
    assert site.json("idp", "list", "UNI_EX")[0]["name"] == "Example School"


def test_bad_input_is_named(site, publisher, tmp_path):
    several, page = tmp_path / "several.xml", tmp_path / "page.html"
    several.write_bytes(feed([ONE.metadata(), TWO.metadata()]))
    page.write_text("<html/>")
    ours = tmp_path / "ours.xml"
    ours.write_bytes(site.damlr("saml", "metadata").stdout_bytes)
    for arguments, reason in [
        ([tmp_path / "none.xml"], "No such file"),
        ([tmp_path], "directory"),
        ([page], "not SAML metadata"),
        ([ours], "no identity provider"),
        ([several, "--scope", "uni1.example"], "for one institution"),
        ([several, "--cert", page], "not an X.509 certificate"),
        ([several, "--id", "LONGER1"], "not a federation ID"),
        ([several, "--id", "erased"], "reserved"),
        (["ftp://127.0.0.1/feed"], "not an http"),
        ([publisher.url.replace("//", "//name:secret@")], "name or password"),
        ([publisher.url, "--mdq"], "needs --cert"),
    ]:
        assert reason in site.damlr("idp", "add", "--id", "EDU_GN", *arguments, status=2).output
    assert site.json("idp", "list") == []


def test_plain_http_beyond_loopback_needs_a_signature(site, monkeypatch):
    monkeypatch.setattr(
        metadata_feeds, "load", lambda *_: pytest.fail("it would have been fetched")
    )
    result = site.damlr("idp", "add", "http://idp.example/", "--id", "UNI_EX", status=2)
    assert "nothing vouches" in result.output


@pytest.mark.parametrize(
    "save",
    [
        lambda xml: codecs.BOM_UTF8 + xml.replace("\n", "\r\n").encode(),
        lambda xml: xml.encode("utf-16"),
        lambda xml: f'<?xml version="1.0" encoding="windows-1252"?>{xml}'.encode("cp1252"),
    ],
)
def test_metadata_is_read_however_it_was_saved(site, tmp_path, save):
    (tmp_path / "idp.xml").write_bytes(save(institution(1, "Université").metadata()))
    site.damlr("idp", "add", tmp_path / "idp.xml", "--id", "UNI_EX")
    assert site.json("idp", "list", "UNI_EX")[0]["name"] == "Université"


def test_a_feed_over_tls_needs_the_ca_bundle_and_the_client_certificate(make_site, tmp_path):
    server, client = self_signed(tmp_path, "server"), key("client")
    context = server.server_context()
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_verify_locations(cadata=client.certificate_der)
    site = make_site(toml="[outgoing]\nsystem_roots = false")
    (site.home / "client.pem").write_bytes(client.to_pem())
    with publishing(tmp_path, context) as publisher:
        publisher.publish(ONE, TWO)
        assert "CERTIFICATE_VERIFY_FAILED" in publisher.add_to(site, status=2).output
        site.configure(f'ca_file = "{server.path}"')
        publisher.add_to(site, status=2)
        site.configure('client_certificate = "client.pem"')
        publisher.add_to(site)
    assert publisher.statuses == [200]


def test_calls_to_partners_use_the_ca_bundle_and_the_client_certificate(site, make_site, tmp_path):
    described = {}
    context = self_signed(tmp_path, "server").server_context()
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_verify_locations(cadata=key("client").certificate_der)
    (site.home / "client.pem").write_bytes(key("client").to_pem())
    with web_server(lambda _: (200, {}, described["json"]), context) as url:
        with make_site("MPI_LA", url=url).script() as script:
            described["json"] = script.get("/partner").content
        with pytest.raises(UnavailableError, match="CERTIFICATE_VERIFY_FAILED"):
            partnerships.fetch_partner(site.archive, url)
        site.configure(f'[outgoing]\nca_file = "{tmp_path}/server.crt"')
        with pytest.raises(UnavailableError):
            partnerships.fetch_partner(site.archive, url)
        site.configure('client_certificate = "client.pem"')
        assert partnerships.fetch_partner(site.archive, url).id == "MPI_LA"
        with pytest.raises(UnavailableError, match="CERTIFICATE_VERIFY_FAILED"):
            partnerships.fetch_partner(
                site.archive, url, ca_file=self_signed(tmp_path, "other").path
            )


@pytest.fixture
def querying(site, publisher):
    publisher.publish(ONE, TWO)
    publisher.add_to(site, "--mdq")
    return site


def test_mdq_is_asked_once_and_then_kept_fresh_by_the_job(querying, publisher):
    assert user_at(querying, ONE) == user_at(querying, ONE) == "EDU_GN:ana@uni1.example"
    later(querying, minutes=61)
    assert (publisher.statuses, names_in(querying)) == ([200, 304], ["1"])
    publisher.is_down = True
    later(querying, minutes=61)
    assert "503" in querying.json("idp", "list")[0]["problem"]
    assert names_in(querying) == ["1"]
    publisher.is_down = False
    publisher.publish(TWO)
    later(querying, minutes=6)
    assert names_in(querying) == []


def test_an_mdq_answer_must_be_signed_and_about_the_entity_asked_for(querying, publisher, browser):
    about_two = publisher.documents[f"/entities/{TWO.entity_id}"]
    for document in (feed([ONE.metadata()]), about_two):
        publisher.documents[f"/entities/{ONE.entity_id}"] = document
        assert browser.get("/login", params={"idp": ONE.entity_id}).status_code == 400
    assert (publisher.statuses, names_in(querying)) == ([200, 200], [])


def test_strangers_cannot_flood_an_mdq_service(querying, publisher, browser, monkeypatch):
    monkeypatch.setattr(rate_limits, "QUERIES_TO_MDQ", rate_limits.QUERIES_TO_MDQ._replace(most=2))
    statuses = [browser.get(f"/login?idp=urn:{name}").status_code for name in "aabc"]
    assert (statuses, publisher.statuses) == ([400, 400, 400, 502], [404, 404])


def test_with_mdq_the_search_offers_to_look_up_an_entity_id(querying, browser):
    assert f"Look up {TWO.entity_id}" in browser.get("/login", params={"q": TWO.entity_id}).text
