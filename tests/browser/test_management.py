"""Access management in Chromium. The server runs in this process, so that its clock can move."""

import pytest

from gateway.requests.reminders import send_reminders
from tests.browser.pages import expect_heading, follow, inspect, press
from tests.mailbox import link_in, take_mail
from tests.partners import answering
from tests.peers import chromium
from tests.site import SAMPLE

DEPOSITOR = "depositor@example.org"


@pytest.fixture
def visit(corpus):
    """Gives a function that opens a URL in a new browser, signed in as a user."""
    attributes = {"first_name": ["Anna"], "last_name": ["Dvořák"], "email": ["anna@example.org"]}
    corpus.person(
        "anna", agreed=False, attributes=attributes | {"affiliation": ["Example University"]}
    )
    for user in ("mona", "admin"):
        corpus.person(user)
    corpus.damlr("manager", "add", "/corpus", "mona")
    corpus.damlr("node", "set", "/corpus", "--title", "Songs and stories")

    def open_as(user, url):
        page = browser.new_page(viewport={"width": 1100, "height": 600})
        for name, secret in (corpus.session(user) if user else {}).items():
            page.context.add_cookies([{"name": name, "value": secret, "url": corpus.url}])
        page.goto(url if url.startswith("http") else corpus.url + url)
        return page

    with chromium() as browser, answering(corpus):
        yield open_as


def consent_and_approve(site, visit, check):
    depositor = visit(None, link_in(*take_mail(site, DEPOSITOR)))
    check(depositor, "consent")
    press(depositor, "I consent")
    expect_heading(depositor, "Thank you")
    mona = visit("mona", "/manage/")
    check(mona, "inbox")
    follow(mona, "Anna Dvořák")
    check(mona, "decide")
    press(mona, "Approve")
    mona.get_by_text("1 request approved").wait_for()


def download(page):
    with page.expect_download() as started:
        follow(page, "Download")
    return started.value.path().read_bytes()


def test_request_consent_approval_agreement_download_expiry_renewal(corpus, visit):
    corpus.damlr("node", "requests", "/corpus", "depositor", "--depositor", DEPOSITOR)
    anna = visit("anna", "/r/corpus/words.lift")
    inspect(anna, "refusal")
    follow(anna, "Request access")
    follow(anna, "Ask for all of")
    anna.get_by_label("What do you need?").select_option("lexicon")
    anna.get_by_label("Purpose").fill("A comparison of <b>bird</b> names along the coast.")
    inspect(anna, "request-form")
    press(anna, "Send the request")
    anna.get_by_text("<b>bird</b>").wait_for()
    inspect(anna, "request")
    consent_and_approve(corpus, visit, inspect)

    anna.goto(f"{corpus.url}/browse/corpus/words.lift")
    follow(anna, "Read the conditions")
    for words in ("Access agreement", "Code of conduct", "Usage declaration"):
        expect_heading(anna, words)
    press(anna, "I agree")
    assert download(anna) == SAMPLE["words.lift"]
    for url, name in (
        ("/me/", "my-access"),
        ("/me/requests/", "my-requests"),
        ("/me/tokens", "tokens"),
    ):
        anna.goto(corpus.url + url)
        inspect(anna, name)

    take_mail(corpus)
    corpus.pass_time(days=367)
    send_reminders(corpus.archive)
    expect_heading(visit("anna", "/r/corpus/words.lift"), "You need permission")
    anna = visit("anna", link_in(*take_mail(corpus, "anna@example.org")))
    follow(anna, "Ask to renew it")
    press(anna, "Send the request")
    anna.get_by_text("a renewal").wait_for()
    consent_and_approve(corpus, visit, lambda *_: None)
    assert download(visit("anna", "/browse/corpus/words.lift")) == SAMPLE["words.lift"]


def test_a_manager_previews_and_saves_and_every_page_is_accessible(corpus, visit):
    for user in ("ben", "cy"):
        corpus.person(user)
    corpus.damlr("group", "add", "FieldTeam", "U:anna", "U:ben", "--at", "/corpus")
    corpus.damlr("grant", "/corpus", "G:FieldTeam", "R", "--type", "audio")
    corpus.damlr("grant", "/corpus/stories", "U:cy", "R", "--until", "2099-06-30")
    corpus.damlr("level", "/corpus/songs", "academic")
    corpus.script("ben").get("/r/corpus/stories/flood.wav")
    mona = visit("mona", "/manage/tree/corpus/stories")
    mona.get_by_text("Set a level or an embargo").click()
    mona.get_by_role("combobox", name="Level").select_option("closed")
    inspect(mona, "rights")
    press(mona, "Preview the level")
    expect_heading(mona, "Who gains and loses")
    assert mona.locator("tbody .badge").all_inner_texts() == ["−2"] * 4  # three and a group
    inspect(mona, "preview")
    assert corpus.json("ls", "/corpus/stories")[0]["level"] == "restricted"
    press(mona, "Save")
    mona.get_by_text("Saved.").wait_for()
    assert corpus.json("ls", "/corpus/stories")[0]["level"] == "closed"

    admin = visit("admin", "/manage/")
    for name, url in {
        "tree": "/manage/tree/corpus",
        "readers": "/manage/readers?path=/corpus",
        "explain": "/manage/explain?path=/corpus/stories/flood.wav&user=ben",
        "groups": "/manage/groups/",
        "group": "/manage/groups/FieldTeam",
        "texts": "/manage/texts/",
        "text": "/manage/texts/edit?name=conduct",
        "usage": "/manage/usage",
        "accounts": "/manage/accounts/",
        "account": "/manage/accounts/ben",
        "audit": "/manage/audit/",
        "audit-changes": "/manage/audit/?of=changes",
        "verify": "/manage/audit/verify",
        "accepted-text": "/agreements/access/1",
    }.items():
        assert admin.goto(corpus.url + url).ok
        inspect(admin, name)
