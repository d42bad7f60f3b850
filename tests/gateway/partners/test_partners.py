import json
from datetime import timedelta

import pytest

from gateway.copies import partnerships
from gateway.partners import calls
from tests.partners import answering, befriend, handle_of, trust_idps
from tests.peers import free_port, self_signed

ROUTE = "/partner/listing?top=%2Fcorpus"


def signed(caller, receiver_id, method="GET", target=ROUTE, body=b"", **changes):
    with caller.archive.read() as tx:
        receiver = partnerships.find(tx, receiver_id)._replace(**changes)
    return {"Authorization": calls.authorization(caller.archive, receiver, method, target, body)}


def test_adding_pins_the_key_that_the_other_operator_sees(origin, start):
    site, fingerprint = start("INL_LA", prefix="10032"), origin.damlr("partner", "key").stdout
    wrong = site.damlr("partner", "add", origin.url, "--fingerprint", "x" * 43, status=1)
    assert "fingerprint" in wrong.stderr
    assert (
        "says that it is"
        in site.damlr("partner", "add", origin.url, "--id", "SOASLA", status=1).stderr
    )
    assert site.json("partner", "list") == []
    site.damlr("partner", "add", origin.url + "/", f"--fingerprint={fingerprint}")
    (added,) = site.json("partner", "list")
    assert (added["id"], added["prefix"], added["speaks_for"]) == ("MPI_LA", "1839", ["MPI_LA"])
    assert added["fingerprint"] == fingerprint.strip()

    (origin.archive.keys / "partner.pem").unlink()
    origin.damlr("rekey", "partner")
    assert "--replace" in site.damlr("partner", "add", origin.url, status=1).stderr
    site.damlr("partner", "add", origin.url, "--replace")
    assert site.json("partner", "list")[0]["fingerprint"] != added["fingerprint"]


def test_what_cannot_be_a_partner_is_refused_with_the_reason(origin, partner, start):
    refusals = {
        "http://archive.example": (2, "loopback only"),
        f"http://127.0.0.1:{free_port()}": (1, "did not answer"),
        origin.url: (1, "own ID"),
        start("SOASLA", prefix="10032").url: (1, "belongs to INL_LA"),
        start("LUNDLA", prefix="1839").url: (1, "belongs to this archive"),
        partner.url.replace("127.0.0.1", "localhost"): (2, "calls itself"),
    }
    for url, (status, reason) in refusals.items():
        assert reason in origin.damlr("partner", "add", url, status=status).stderr
    assert "--end" in origin.damlr("partner", "remove", "INL_LA", status=1).stderr
    assert "not a partner" in origin.damlr("replicate", "SOASLA", "/x", status=2).stderr


def test_only_the_very_call_that_was_signed_is_taken(origin, partner, start):
    client = origin.script()
    assert client.get(ROUTE, headers=signed(partner, "MPI_LA")).status_code == 200
    stranger, impostor = start("SOASLA", prefix="2196"), start("INL_LA", prefix="10032")
    for site in (stranger, impostor):
        site.damlr("partner", "add", origin.url)
    refused = [
        ({}, "not signed"),
        (signed(stranger, "MPI_LA"), "not a partner"),
        (signed(impostor, "MPI_LA"), "not a valid one"),
        (signed(partner, "MPI_LA", target="/partner/listing?top=%2F"), "another call"),
        (signed(partner, "MPI_LA", id="LUNDLA"), "another archive"),
    ]
    for shift in (-6, 6):
        partner.ahead = timedelta(minutes=shift)
        refused.append((signed(partner, "MPI_LA"), "clocks differ"))
    for headers, reason in refused:
        answer = client.get(ROUTE, headers=headers)
        assert (answer.status_code, answer.json()["reason"]) == (401, "unknown-partner")
        assert reason in answer.json()["detail"]


def test_an_archives_own_id_stands_for_its_home_idp(origin, start, tmp_path):
    origin.damlr("home", "enable")
    (tmp_path / "home.xml").write_bytes(origin.script().get("/idp/metadata").content)
    right, wrong = start("INL_LA", prefix="10032"), start("SOASLA", prefix="2196")
    right.damlr("idp", "add", tmp_path / "home.xml", "--id", "MPI_LA")
    trust_idps(wrong, MPI_LA=["another"])
    assert right.damlr("partner", "add", origin.url).stderr == ""
    assert "MPI_LA stands for other IdPs" in wrong.damlr("partner", "add", origin.url).stderr


def test_a_partners_certificate_is_checked(site, make_site, tmp_path):
    certificate = self_signed(tmp_path, "partner")
    other = make_site("MPI_LA", prefix="2196", url=f"https://127.0.0.1:{free_port()}")
    other.deposit()
    with answering(other, certificate.server_context()):
        assert "CERTIFICATE" in site.damlr("partner", "add", other.url, status=1).stderr
        site.damlr("partner", "add", other.url, "--ca", certificate.path)
        handle = handle_of(other, "/corpus")
        assert site.json("handle", "resolve", handle)["url"] == f"{other.url}/hdl/{handle}"


def test_a_change_cannot_be_sent_twice_or_with_another_body(origin, partner):
    body = json.dumps({"copies": []}).encode()
    headers = signed(partner, "MPI_LA", "POST", "/partner/copies", body)
    sent = [body + b" ", body, body]
    answers = [
        origin.script().post("/partner/copies", content=each, headers=headers) for each in sent
    ]
    assert [answer.status_code for answer in answers] == [401, 200, 401]


def test_a_partner_speaks_only_for_the_ids_that_it_was_given_and_we_agree_on(origin, start):
    site = start("INL_LA", prefix="10032")
    same = {"MPI_LA": ["mpi"], "LUNDLA": ["lund"], "FEED_A": ["a", "b"]}
    trust_idps(origin, **same, SOASLA=["soas"], FEED_B=["c", "d"], SCOPED=["uni"])
    trust_idps(site, **same, SOASLA=["another"], FEED_B=["e", "f"])
    trust_idps(site, "--scope", "uni.example", SCOPED=["uni"])
    befriend(origin, site)
    site.damlr("partner", "set", "mpi_la", "--speaks-for", "mpi_la,SOASLA")
    with site.archive.read() as tx:
        known = partnerships.find(tx, "MPI_LA")
        spoken = [
            partnerships.speaks_for(tx, known, f"{n}:x") for n in ("mpi_la", "SOASLA", "LUNDLA")
        ]
    assert spoken == [True, False, False]
    assert site.json("partner", "list")[0]["differing"] == ["FEED_B", "SCOPED", "SOASLA"]
    origin.damlr("idp", "remove", "SCOPED")
    site.run_jobs()
    assert site.json("partner", "list")[0]["differing"] == ["FEED_B", "SOASLA"]


@pytest.mark.parametrize("route", ["rights?nonce=n", "records?nonce=n", "bytes?handle=1839/x"])
def test_no_feed_answers_a_user(corpus, route):
    assert corpus.script("admin").get(f"/partner/{route}").status_code == 401
