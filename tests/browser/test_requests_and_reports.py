"""Questions, co-applicants, previews and usage reports in Chromium, at the width of a phone."""

from tests.browser.pages import expect_heading, follow, inspect, press
from tests.gateway.audit.test_counting import add_uses
from tests.mailbox import link_in, take_mail
from tests.partners import answering
from tests.peers import chromium

PHONE = {"width": 390, "height": 760}


def test_from_a_question_on_the_form_to_a_name_in_the_report(corpus):
    for user in ("admin", "anna"):
        corpus.person(user)
    corpus.damlr("report", "names", "on")
    add_uses(corpus, range(1, 300), 200)

    def visit(user, url):
        page = browser.new_page(viewport=PHONE)
        for name, secret in corpus.session(user).items():
            page.context.add_cookies([{"name": name, "value": secret, "url": corpus.url}])
        page.goto(url if url.startswith("http") else corpus.url + url)
        return page

    with chromium() as browser, answering(corpus):
        admin = visit("admin", "/manage/tree/corpus")
        assert admin.get_by_role("main").bounding_box()["y"] < PHONE["height"] / 5
        admin.get_by_text("Requests, code of conduct").click()
        follow(admin, "Add your own questions")
        admin.get_by_label("Question", exact=True).fill("Will you publish any of it?")
        admin.get_by_label("Answers to choose from").fill("Yes\nNo")
        press(admin, "Add the question")
        inspect(admin, "questions")

        anna = visit("anna", "/me/requests/new?path=/corpus")
        anna.get_by_label("Purpose").fill("A study of tone")
        anna.get_by_label("Will you publish").select_option("No")
        anna.get_by_label("Co-applicants").fill("ben@example.org")
        inspect(anna, "form-with-questions")
        press(anna, "Send the request")
        expect_heading(anna, "Co-applicants")
        ben = visit("ben", link_in(*take_mail(corpus, "ben@example.org")))
        inspect(ben, "join")
        press(ben, "Join the request")
        expect_heading(ben, "History")

        admin.goto(f"{corpus.url}/manage/requests/1")
        inspect(admin, "decision-with-co-applicant")
        press(admin, "Approve")
        admin.get_by_text("2 requests approved").wait_for()
        corpus.person("ben")
        assert corpus.script("ben").get("/r/corpus/words.lift").status_code == 200

        admin.goto(f"{corpus.url}/manage/usage")
        assert admin.locator(".chart text").first.bounding_box()["height"] >= 12
        inspect(admin, "usage-on-a-phone")
        follow(admin, "Who used it")
        admin.get_by_text("A study of tone").wait_for()
        inspect(admin, "who-used-it")
        admin.goto(f"{corpus.url}/manage/usage/digest")
        inspect(admin, "digest")

        admin.goto(f"{corpus.url}/manage/tree/corpus")
        admin.get_by_text("Requests, code of conduct").click()
        admin.get_by_text("Change how requests are handled").click()
        admin.get_by_label("Who decides").select_option("archive")
        admin.get_by_label("A group to approve").fill("Academic")
        press(admin, "Preview the procedure")
        expect_heading(admin, "What changes")
        inspect(admin, "preview-of-settings")
