from datetime import UTC, datetime, timedelta

import pytest

from handles import Handle
from handles.client import UnreachableError
from handles.records import Record, RecordError, Value
from handles.resolver import Resolver, Source

X = Handle("1839", "x")


class World:
    """A partner, its mirror and the global resolver, which note when they are asked."""

    def __init__(self):
        self.now = datetime(2030, 1, 1, tzinfo=UTC)
        self.held = {"partner": {}, "mirror": {}, "global": {}}
        self.down, self.asked = set(), []
        sources = [Source(name, self._getter(name), name != "mirror") for name in self.held]
        self.resolver = Resolver(lambda handle: sources, lambda: self.now)

    def _getter(self, name):
        def get(handle):
            self.asked.append(name)
            if name in self.down:
                raise UnreachableError(f"{name} is down")
            return self.held[name].get(handle.suffix)

        return get

    def put(self, name, suffix, type_, data, ttl=100):
        self.held[name][suffix] = Record(f"1839/{suffix}", (Value(1, type_, data, ttl=ttl),))


@pytest.fixture
def world():
    return World()


def test_a_record_is_kept_for_its_ttl_and_no_longer(world):
    world.put("partner", "x", "URL", "old")
    world.resolver.resolve(X)
    world.put("partner", "x", "URL", "new")
    world.now += timedelta(seconds=99)
    assert world.resolver.resolve(Handle("1839", "X")).text("URL") == "old"
    world.now += timedelta(seconds=1)
    assert world.resolver.resolve(X).text("URL") == "new"


def test_sources_are_tried_in_order_and_one_that_is_down_gets_a_rest(world):
    world.down = {"partner"}
    world.put("global", "x", "URL", "found", ttl=0)
    assert world.resolver.resolve(X).text("URL") == "found"
    world.resolver.resolve(X)
    assert world.asked == ["partner", "mirror", "global", "mirror", "global"]
    world.down, world.now = set(), world.now + timedelta(seconds=15)
    assert world.resolver.resolve(X) is None
    assert world.asked[5:] == ["partner"]


def test_an_outage_is_not_mistaken_for_an_unknown_handle(world):
    world.down = {"partner", "global"}
    with pytest.raises(UnreachableError, match="partner is down; global is down"):
        world.resolver.resolve(X)


def test_aliases_are_followed_up_to_a_bound(world):
    for number in range(9):
        world.put("partner", str(number), "HS_ALIAS", f"1839/{number + 1}")
    world.put("partner", "9", "URL", "end")
    assert world.resolver.resolve(Handle("1839", "1")).handle == "1839/9"
    with pytest.raises(RecordError, match="more than 8 aliases"):
        world.resolver.resolve(Handle("1839", "0"))
    world.put("partner", "x", "HS_ALIAS", "nonsense")
    with pytest.raises(RecordError, match="the alias in 1839/x"):
        world.resolver.resolve(X)
