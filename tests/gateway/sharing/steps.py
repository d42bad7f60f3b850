"""Inviting and accepting, as people do it."""

from tests.mailbox import link_in, take_mail
from tests.peers import Form

FILE = "/r/corpus/stories/flood.wav"


def share(site, who, to="/corpus/stories", actor="mona", status=200, preview=False, **more):
    url = "/api/v1/shares" + "/preview" * preview
    reply = site.script(actor).post(url, json={"to": to, "who": who, **more})
    assert reply.status_code == status, reply.text
    return reply.json()


def invite(site, address="rita@example.org", **more):
    """Returns the link in the mail."""
    share(site, address, **more)
    [message] = take_mail(site, address)
    return link_in(message)


def class_link(site, actor="mona", **more):
    wanted = {"group": "Class", "at": "/corpus/stories", "seats": 2, "until": "2099-06-30"} | more
    reply = site.script(actor).post("/api/v1/class-links", json=wanted)
    assert reply.status_code == 201, reply.text
    return reply.json()["url"]


def accept(site, user, link):
    return site.script(user).post("/api/v1/me/invitations", json={"url": link})


def reads(site, user, url=FILE):
    return site.script(user).get(url).status_code == 200


def press(browser, page, action, **fields):
    """Send the page's form whose action ends so."""
    [form, *_] = (each for each in Form.all_on(page) if each.action.endswith(action))
    form.fields.update(fields)
    return browser.send_form(form)


def states(site):
    return [each["state"] for each in site.json("invitation", "list")]
