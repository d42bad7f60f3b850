from datetime import timedelta
from email.message import EmailMessage

import pytest
from aiosmtpd.smtp import AuthResult
from hypothesis import given
from hypothesis import strategies as st

from gateway.base.emails import first_usable, parse_email
from gateway.mail import sending as mail
from gateway.mail import store as outbox
from tests.mailbox import take_mail
from tests.peers import free_port, self_signed, smtp_sink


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
    site.pass_time(days=mail.GIVE_UP_AFTER.days)
    site.run_jobs()
    assert [letter.due_at for letter in waiting(site)] == [None]
    site.pass_time(days=mail.KEEP_ABANDONED.days)
    site.run_jobs()
    assert waiting(site) == []


def test_a_server_without_starttls_is_told_nothing(site):
    with smtp_sink() as server:
        use_smtp(site, server.port, "")
        queue(site)
        assert mail.send_due(site.archive) == 0
    assert "STARTTLS" in waiting(site)[0].problem


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_the_password_goes_only_to_a_server_whose_certificate_is_trusted(site, security):
    certificate, logins = self_signed(site.home, "smtp"), []

    def authenticator(server, session, envelope, mechanism, data):
        logins.append(tuple(data))
        return AuthResult(success=True)

    kind = "ssl_context" if security == "tls" else "tls_context"
    options = {kind: certificate.server_context(), "auth_require_tls": security != "tls"}
    (site.home / "smtp.password").write_text("open sesame\r\n", encoding="utf-16")
    with smtp_sink(authenticator=authenticator, **options) as server:
        credentials = 'username = "archive"\npassword_file = "smtp.password"'
        use_smtp(site, server.port, f'security = "{security}"\n{credentials}')
        queue(site)
        assert "CERTIFICATE_VERIFY_FAILED" in site.damlr("mail", "test", "a@b.org", status=1).output
        site.run_jobs()
        assert "CERTIFICATE_VERIFY_FAILED" in site.damlr("mail", "retry", status=1).output
        assert "damlr mail list" in site.damlr("doctor", status=None).output
        assert [each["attempts"] for each in site.json("mail", "list")] == [2]
        assert logins == []

        site.configure('ca_file = "smtp.crt"')
        site.damlr("mail", "retry")
    assert (logins, server.recipients) == ([(b"archive", b"open sesame")], ["ada@example.org"])


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("lacking", [[], ["PLAIN"], ["PLAIN", "LOGIN"]])
def test_a_password_that_is_not_ascii_is_sent_as_utf_8(site, lacking):
    def authenticator(server, session, envelope, mechanism, data):
        is_right = tuple(data) == ("archív".encode(), "Grüße ŋ".encode())
        return AuthResult(success=is_right, handled=False)

    tls = self_signed(site.home, "smtp").server_context()
    options = {"tls_context": tls, "auth_exclude_mechanism": lacking}
    with smtp_sink(authenticator=authenticator, **options) as server:
        login = 'username = "archív"\npassword_file = "smtp.password"\nca_file = "smtp.crt"'
        use_smtp(site, server.port, login)
        (site.home / "smtp.password").write_text("Größe", encoding="utf-8")
        refusal = site.damlr("mail", "test", "a@b.org", status=1).output
        assert ("neither AUTH PLAIN" if "LOGIN" in lacking else "535") in refusal
        assert "Größe" not in refusal
        (site.home / "smtp.password").write_text("Grüße ŋ\n", encoding="utf-8")
        queue(site)
        assert mail.send_due(site.archive) == ("LOGIN" not in lacking)


@pytest.mark.parametrize(
    ("values", "usable"),
    [
        (["a@x.org;a@x.org"], "a@x.org"),
        (["n/a", "", "a@X.org"], "a@x.org"),
        (["none; a@x.org, b@x.org"], "a@x.org"),
        (["Doe, Ann <a@x.org>"], "a@x.org"),
        (["mailto:a@x.org"], "a@x.org"),
        (["n/a", "ann doe@x.org", "doe,ann@x.org", "a@"], None),
    ],
)
def test_the_first_usable_address_of_a_sign_in_is_taken(values, usable):
    assert first_usable(values) == usable


@given(st.lists(st.text("ab.@;,<> \n", max_size=14), max_size=3))
def test_a_usable_address_is_one_that_mail_can_be_queued_for(values):
    address = first_usable(values)
    assert address is None or parse_email(address) == address


def test_a_password_without_tls_is_refused_in_the_settings(site):
    use_smtp(site, 25, 'security = "none"\nusername = "a"\npassword_file = "p"')
    assert "never sent in the clear" in site.damlr("mail", "list", status=2).output


@given(st.text() | st.emails() | st.text('ab.@=?,<>" \né', max_size=12))
def test_an_accepted_address_is_that_one_address_in_a_header(text):
    try:
        address = parse_email(text)
    except ValueError:
        return
    message = EmailMessage()
    message["To"] = address
    assert [each.addr_spec for each in message["To"].addresses] == [address]
