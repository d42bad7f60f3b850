"""Which of SQLite's writes wait for the disk."""

from datetime import timedelta

import pytest
from sqlalchemy import event

from tests.databases import ON_POSTGRESQL
from tests.gateway.signin.federation import Pair, user_of, with_key
from tests.idp_bridge.scripted import ScriptedIdp

pytestmark = pytest.mark.skipif(ON_POSTGRESQL, reason="on PostgreSQL, every write waits")
MINUTE = timedelta(minutes=1)


@pytest.fixture
def flushed(site):
    """For each commit from now on, whether it waits."""
    commits = []

    def note(connection):
        driver = connection.connection.driver_connection
        commits.append(driver.execute("PRAGMA synchronous").fetchone() == (2,))

    with site.archive.database.connect() as connection:
        event.listen(connection.engine, "commit", note)
    return commits


def test_values_and_counts_do_not_wait_but_uses_and_changes_do(site, flushed):
    short_lived = site.archive.short_lived
    short_lived.put("code", "key", 1, MINUTE)
    short_lived.take("code", "key")
    short_lived.count("counter", "key", MINUTE)
    short_lived.claim("mark", "key", MINUTE)
    short_lived.claim("mark", "other", MINUTE, flush=False)
    site.person("anna")
    assert flushed == [False, True, False, True, False, True]


def test_a_failed_write_leaves_its_connection_flushing(site, flushed):
    with pytest.raises(KeyError), site.archive.database.write(flush=False):
        raise KeyError
    site.person("anna")
    assert flushed == [True]


def test_a_sign_in_waits_once_and_last(site, flushed):
    pair = Pair(with_key(site), ScriptedIdp())
    pair.trust()
    browser = site.browser(follow_redirects=False)
    pair.sign_in(browser)
    assert (sum(flushed), flushed[-1]) == (1, True)
    assert user_of(browser)
