"""A guest's whole way in Chromium, with real OpenLDAP and SMTP."""

from tests.browser.pages import expect_heading, follow, press
from tests.gateway.home_idp.visitors import PASSWORD, add_account, directory_toml, enable
from tests.mailbox import link_in
from tests.peers import chromium, openldap, smtp_sink

GUEST = "noor@example.org"


def sign_in(page, name):
    page.get_by_label("User name or e-mail address").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")


def test_a_guest_registers_is_approved_signs_in_through_ldap_and_reads(site):
    enable(site)
    add_account(site, "admin", "--first-name", "Ada", "--email", "ada@example.org")
    site.deposit({"notes.txt": b"The flood came in the ninth month."})
    site.damlr("level", "/corpus", "registered")
    resource = f"{site.url}/r/corpus/notes.txt"
    with openldap() as ldap, smtp_sink() as post:
        site.configure(
            f'[mail]\nhost = "{post.host}"\nport = {post.port}\nsecurity = "none"\n'
            '[home.guests]\nregistration = "approval"\nrequire_host = true\n'
            + directory_toml(ldap.settings("archive", guests_base=ldap.guests))
        )
        with site.serving(), chromium() as browser:
            guest, staff = browser.new_page(), browser.new_page()
            guest.goto(resource)
            follow(guest, "Register as a guest")
            guest.get_by_label("First name").fill("Noor")
            guest.get_by_label("Last name").fill("Ŋarra")
            guest.get_by_label("E-mail address", exact=True).fill(GUEST)
            guest.get_by_label("Your host").fill("ada@example.org")
            guest.get_by_label("What would you like").fill("To hear my grandmother's stories.")
            press(guest, "Register")
            expect_heading(guest, "Check your mail")
            guest.goto(link_in(post.take(GUEST)))
            press(guest, "Confirm")

            staff.goto(link_in(post.take("ada@example.org")))
            sign_in(staff, "admin")
            press(staff, "I vouch for them")
            staff.goto(link_in(post.take("ada@example.org")))
            press(staff, "Approve")

            guest.goto(link_in(post.take(GUEST)))
            guest.get_by_label("New password").fill(PASSWORD)
            guest.get_by_label("Type it again").fill(PASSWORD)
            press(guest, "Save the password")
            follow(guest, "Sign in")
            sign_in(guest, GUEST)
            guest.get_by_role("banner").get_by_text("Noor Ŋarra").wait_for()
            guest.goto(resource)
            guest.locator("button[value=agree]").click()
            guest.get_by_text("The flood came in the ninth month.").wait_for()

        [entry] = ldap.entries(ldap.guests, f"(mail={GUEST})")
        assert entry["damlrHost"] == ["INL_LA:admin"]
        assert f'BIND dn="uid={entry["uid"][0]},{ldap.guests}"' in ldap.log()
