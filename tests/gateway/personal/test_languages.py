"""Pages in the visitor's language, and mail in its recipient's."""

import json
from datetime import date, timedelta

import pytest

from gateway.base import i18n
from tests.databases import run_sql
from tests.gateway.signin.federation import Pair, institution, user_of
from tests.mailbox import take_mail
from tests.peers import Form
from tests.translations import add_translation


def language_of(browser, accepted=None):
    headers = {"Accept-Language": accepted} if accepted else {}
    return browser.get("/search", headers=headers).text.split('<html lang="')[1].split('"')[0]


def choose(browser, tag):
    page = browser.get("/search?q=x")
    [form] = Form.all_on(page, in_footer=True)
    form.fields["language"] = tag
    return browser.send_form(form, headers={"Referer": str(page.url)})


def test_the_browser_chooses_among_what_is_offered_and_else_the_archive_does(site):
    wishes = {"pt-BR, en;q=0.5": "pt", "en;q=0.5, ZH-cn": "zh", "de, fr;q=0.1": "fr", "de": "en"}
    assert {each: language_of(site.browser(), each) for each in wishes} == wishes
    site.configure('language = "es"\nlanguages = ["en"]')
    wishes = {"fr": "es", "en-GB": "en", "*": "es", "": "es"}
    assert {each: language_of(site.browser(), each) for each in wishes} == wishes


def test_a_visitors_own_choice_comes_first_and_leads_back_to_the_page(site):
    browser = site.browser()
    assert choose(browser, "id").url.raw_path == b"/search?q=x"
    assert language_of(browser, "fr") == "id"
    assert browser.get("/language?language=../x").status_code == 404
    foreign = {"Referer": "https://else.example/"}
    away = browser.get("/language?language=es", headers=foreign, follow_redirects=False)
    assert away.headers["Location"] == "/"


def test_a_language_that_is_not_there_is_refused_at_the_start(site):
    site.configure('language = "nl"')
    assert (
        "language: there is no translation 'nl'" in site.damlr("serve", "--check", status=2).output
    )


def test_an_archive_adds_a_language_that_runs_from_right_to_left(site):
    add_translation(site, "ar", {"Sign in": "دخول"}, **{"X-Language-Name": "العربية"})
    page = site.browser().get("/search", headers={"Accept-Language": "ar-EG"}).text
    for expected in ('<html lang="ar" dir="rtl">', "دخول", ">العربية</button>"):
        assert expected in page
    assert "language model" not in page


def test_a_preview_names_levels_in_the_language_of_the_page(managed):
    mona = managed.browser("mona")
    mona.headers["Accept-Language"] = "es"
    forms = Form.all_on(mona.get("/manage/tree/corpus"))
    [form] = (each for each in forms if each.fields.get("change") == "set-level")
    form.fields |= {"level": "restricted", "until": "2099-01-01", "then": "open"}
    table = mona.send_form(form).text.partition('class="changes"')[2].partition("</table>")[0]
    assert [word for word in ("Restringido", "Abierto", "until") if word in table] == [
        "Restringido",
        "Abierto",
    ]


def test_a_path_keeps_its_direction_on_a_right_to_left_page(managed):
    add_translation(managed, "ar", {"Sign in": "دخول"})
    mona = managed.browser("mona")
    mona.headers["Accept-Language"] = "ar"
    assert "<bdi>/corpus</bdi>" in mona.get("/browse/corpus").text
    assert "at \u2068/nothing\u2069" in mona.get("/browse/nothing").text
    assert "for \u2068/corpus\u2069" in mona.get("/search?q=/corpus").text
    assert "\u2068" not in managed.browser().get("/search?q=/corpus").text


@pytest.mark.parametrize(
    ("tag", "direction"), [("he", "rtl"), ("az-Arab", "rtl"), ("ks-Deva", "ltr"), ("pt-BR", "ltr")]
)
def test_the_script_decides_the_direction(tag, direction):
    assert i18n.ENGLISH._replace(tag=tag).direction == direction


def test_each_gets_mail_in_their_own_language_whoever_causes_it(managed):
    site = managed
    for tag, new, held in (("nl", "Aanvraag", "Ontvangen"), ("de", "Antrag", "Erhalten")):
        add_translation(site, tag, {"New request": new, "We have your request": held})
    site.person("anna", language="de")
    choose(site.browser("mona"), "nl")
    site.browser("mona").get("/language?language=de")  # another site could make a browser send it
    until = str(date.today() + timedelta(days=30))  # noqa: DTZ011
    request = {"path": "/corpus", "purpose": "Tone", "until": until}
    site.script("anna").post("/api/v1/me/requests", json=request, headers={"Accept-Language": "fr"})
    assert {each["To"]: each["Subject"] for each in take_mail(site)} == {
        "anna@example.org": "Erhalten: corpus",
        "mona@example.org": "Aanvraag: corpus",
    }


def test_a_sign_in_notes_the_language_and_erasure_forgets_it(site):
    (pair := Pair(site, institution(1))).trust()
    browser = site.browser()
    browser.headers["Accept-Language"] = "pt"
    pair.sign_in(browser, {"eduPersonPrincipalName": [f"ana@{pair.idp.scopes[0]}"]})
    user = user_of(browser)
    assert json.loads(site.damlr("account", "export", user).stdout)["language"] == "pt"
    site.damlr("account", "erase", user, "--yes")
    assert not run_sql(site, "SELECT 1 FROM accounts WHERE language IS NOT NULL")
