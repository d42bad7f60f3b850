from datetime import timedelta

import pytest

from gateway.services import mail
from gateway.store import outbox
from tests.mailbox import take_mail
from tests.peers import free_port, smtp_sink


def queue(site, to="ada@example.org", subject="Hello", body="Ŋarra\n.\nend\n", **options):
    with site.archive.write(**options) as tx:
        return mail.queue(tx, to, subject, body)


def waiting(site):
    with site.archive.read() as tx:
        return outbox.listing(tx)


def use_smtp(site, port, more='security = "none"'):
    site.configure(f'[mail]\nhost = "127.0.0.1"\nport = {port}\n{more}')


def test_without_a_server_mail_goes_to_a_folder_once(site):
    queue(site, subject="Ŋarra")
    site.run_jobs()
    [message] = take_mail(site)
    assert (message["To"], message["Subject"]) == ("ada@example.org", "Ŋarra")
    assert message.get_content() == "Ŋarra\n.\nend\n"
    assert take_mail(site) == waiting(site) == []


def test_a_change_that_is_not_made_sends_nothing(site):
    queue(site, dry_run=True)
    assert take_mail(site) == []


def test_users_text_makes_no_header_and_no_second_recipient(site):
    for to in ["a@example.org, b@example.org", "a@example.org\nBcc: b@example.org", "", "a@"]:
        assert not queue(site, to)
    for subject in ["Hi\r\nBcc: b@example.org", "=?utf-8?q?Hi=0ABcc:_b@example.org?="]:
        queue(site, subject=subject)
        [message] = take_mail(site)
        assert "Bcc" not in message


def test_mail_waits_for_a_server_that_is_down(site):
    use_smtp(site, port := free_port())
    queue(site)
    assert mail.send_due(site.archive) == 0
    with smtp_sink(port) as server:
        assert mail.send_due(site.archive) == 0
        site.ahead = timedelta(minutes=1)
        assert mail.send_due(site.archive) == 1
        assert server.take("ada@example.org").get_content().split() == ["Ŋarra", ".", "end"]


@pytest.mark.parametrize(("reply", "again"), [("451 Later", True), ("550 Unknown", False)])
def test_a_refused_recipient_holds_up_no_other(site, reply, again):
    with smtp_sink() as server:
        use_smtp(site, server.port)
        server.refusals["ada@example.org"] = reply
        queue(site)
        queue(site, "bob@example.org")
        mail.send_due(site.archive)
    [letter] = waiting(site)
    assert server.recipients == ["bob@example.org"]
    assert (letter.problem, letter.due_at is not None) == (reply, again)


def test_mail_is_given_up_after_days_and_later_forgotten(site):
    use_smtp(site, free_port())
    queue(site)
    site.ahead = mail.GIVE_UP_AFTER
    site.run_jobs()
    assert [letter.due_at for letter in waiting(site)] == [None]
    site.ahead = mail.KEEP_ABANDONED
    site.run_jobs()
    assert waiting(site) == []


def test_a_server_without_starttls_is_told_nothing(site):
    with smtp_sink() as server:
        use_smtp(site, server.port, "")
        queue(site)
        assert mail.send_due(site.archive) == 0
    assert "STARTTLS" in waiting(site)[0].problem
