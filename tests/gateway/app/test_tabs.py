"""The tabs that the subjects declare, as they appear on pages."""

import re

OF_MANAGERS = ["Inbox", "Collections", "Groups", "Agreements", "Usage"]
OF_ADMINISTRATORS = ["Accounts", "Conflicts", "Audit", "Status"]


def tabs(browser, url):
    """All the labels, and those that are marked as current."""
    bar = "".join(re.findall(r'<nav class="tabs".*?</nav>', browser.get(url).text, re.DOTALL))
    links = re.findall(r"<a ([^>]*)>(.*?)</a>", bar)
    return [label for _, label in links], [label for tag, label in links if "aria-current" in tag]


def test_each_role_sees_its_tabs_in_order(managed):
    own = ["My access", "Requests", "Basket", "Tokens", "Applications", "Profile", "Sign-ins"]
    assert tabs(managed.browser("anna"), "/me/") == (own, ["My access"])
    assert tabs(managed.browser("anna"), "/manage/") == ([], [])
    assert tabs(managed.browser("mona"), "/browse/") == ([], [])
    assert tabs(managed.browser("mona"), "/manage/groups/") == (OF_MANAGERS, ["Groups"])
    assert tabs(managed.browser("admin"), "/manage/")[0] == OF_MANAGERS + OF_ADMINISTRATORS


def test_held_files_belong_to_the_inbox(managed):
    assert tabs(managed.browser("mona"), "/manage/held")[1] == ["Inbox"]


def test_guests_have_a_tab_while_they_can_register(managed):
    managed.configure('[home.guests]\nregistration = "approval"')
    labels, _current = tabs(managed.browser("admin"), "/manage/")
    assert labels == [*OF_MANAGERS, "Guests", *OF_ADMINISTRATORS]
