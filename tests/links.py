"""Making and opening links for people with no account."""

from datetime import timedelta


def in_days(site, days):
    return (site.archive.clock().date() + timedelta(days=days)).isoformat()


def make_link(site, path, *options, by=None, label="Aunt Maria", days=10):
    """Return its URL. The operator makes it, unless `by` names a manager."""
    until = in_days(site, days)
    if by is None:
        made = site.damlr("link", "create", path, "--label", label, "--until", until, *options)
        return made.stdout.strip()
    new = {"path": path, "label": label, "until": until}
    reply = site.script(by).post("/api/v1/access-links", json=new)
    assert reply.status_code == 201, reply.text
    return reply.json()["url"]


def open_link(browser, url, **fields):
    """Follow it and agree. Return the page that follows."""
    return browser.submit(browser.get(url), decision="agree", **fields)


def holder(site, url, user=None, **fields):
    """A browser that has opened the link."""
    browser = site.browser(user)
    assert open_link(browser, url, **fields).status_code == 200
    return browser


def answer(browser, path):
    """Either "allow" or the reason for refusing."""
    reply = browser.get(f"/r{path}", headers={"Accept": "*/*"})
    return "allow" if reply.status_code == 200 else reply.json()["reason"]


def cookie_header(browser):
    return {"Cookie": "; ".join(f"{each.name}={each.value}" for each in browser.cookies.jar)}
