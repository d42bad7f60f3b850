"""The default access agreement is also put to people who have no account and do no research."""

from gateway.rights import agreements


def test_a_links_holder_can_truthfully_agree(site):
    with site.archive.read() as tx:
        text = agreements.find(tx, "access").text
    assert "named below" not in text
    assert "for myself in private" in text
