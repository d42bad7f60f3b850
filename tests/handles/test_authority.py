import json
from datetime import UTC, datetime

import pytest

from handles.authority import Authority, Caller
from handles.embedded import admin_value
from handles.records import PRIVATE, Reference, Value
from tests.handles.server import MemoryRegistry

GUEST = Reference(300, "1839/GUEST")
URL = {"index": 2, "type": "URL", "data": "https://a.example/"}
OWNER = admin_value(101, GUEST, "1" * 12).to_json()
READ, ADD, REMOVE, MODIFY = "010000000000", "000001000000", "000000100000", "000000010000"


def ask(registry, method, query=None, body=None, handle="1839/x", caller=Caller(GUEST)):  # noqa: B008
    authority = Authority(registry, caller, True, datetime.now(UTC))
    return authority.answer(method, handle, query or {}, json.dumps(body).encode())


def registry_granting(permissions, who=GUEST):
    registry = MemoryRegistry("1839")
    values = [
        Value(1, "URL", "https://a.example/"),
        Value(3, "NOTE", "private", permissions=PRIVATE),
        Value(4, "NOTE", "fixed", permissions="1010"),
        Value(300, "HS_SECKEY", "hush"),
    ]
    registry.write("1839/x", [*values, admin_value(100, who, permissions)])
    return registry


@pytest.mark.parametrize(
    ("needed", "method", "query", "body"),
    [
        (READ, "GET", {}, None),
        (ADD, "PUT", {"index": ["2"]}, URL),
        (MODIFY, "PUT", {"index": ["1"]}, URL | {"index": 1}),
        (REMOVE, "DELETE", {"index": ["1"]}, None),
        ("001000000000", "PUT", {"index": ["101"]}, OWNER),
        ("000010000000", "PUT", {"index": ["1"]}, OWNER | {"index": 1}),
        ("000010000000", "PUT", {"index": ["100"]}, URL | {"index": 100}),
        ("000100000000", "DELETE", {"index": ["100"]}, None),
        ("000000000010", "DELETE", {}, None),
    ],
)
def test_each_operation_needs_its_own_bit(needed, method, query, body):
    all_others = needed.translate(str.maketrans("01", "10"))
    assert ask(registry_granting(all_others), method, query, body).status == 403
    assert ask(registry_granting(needed), method, query, body).status in (200, 201)


def test_adding_gives_no_way_to_replace_create_or_list():
    registry = registry_granting(ADD)
    assert ask(registry, "PUT", body=[URL]).status == 403
    assert ask(registry, "PUT", body=[URL], handle="1839/new").status == 403
    assert ask(registry, "GET", {"prefix": ["1839"]}, handle="").status == 403


def test_a_value_without_the_write_bit_stays():
    assert ask(registry_granting("1" * 12), "DELETE", {"index": ["4"]}).status == 403


def test_a_secret_key_is_never_shown():
    reply = ask(registry_granting(READ), "GET", caller=Caller(administrator=True))
    assert [value["index"] for value in reply.body["values"]] == [1, 3, 4, 100]


def test_groups_are_followed_and_a_loop_of_them_ends():
    registry = registry_granting(READ, Reference(200, "1839/group"))
    members = [{"handle": "1839/group", "index": 200}]
    registry.write("1839/group", [Value(200, "HS_VLIST", members, "vlist")])
    assert ask(registry, "GET").status == 403
    members.append({"handle": "1839/guest", "index": 300})
    assert ask(registry, "GET").status == 200
