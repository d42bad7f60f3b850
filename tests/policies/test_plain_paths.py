from hypothesis import example, given, settings
from hypothesis import strategies as st

from policies import NotationError, paths


def outcome(text):
    try:
        return paths.parse_path(text)
    except NotationError:
        return None


@settings(max_examples=500, derandomize=True)
@given(st.text("//..a -0~\x7f\x1f\né\u0301").map("/{}".format))
@example("/a" * paths.MAX_DEPTH)
@example("/a" * (paths.MAX_DEPTH + 1))
@example("/" + "a" * paths.MAX_BYTES)
def test_the_short_way_agrees_with_the_long_one(text):
    quick, is_plain = outcome(text), paths._is_plain
    paths._is_plain = lambda _text: None
    try:
        assert quick == outcome(text)
    finally:
        paths._is_plain = is_plain
