"""The fuzzer's properties, on a few hundred seeded inputs each."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz.properties import PIECES, SEEDS

EDITS = st.lists(
    st.tuples(st.integers(0, 90), st.integers(0, 3), st.sampled_from(PIECES)), max_size=3
)


@pytest.mark.parametrize("holds", SEEDS)
@settings(max_examples=150)
@given(data=st.data(), edits=EDITS)
def test_a_damaged_seed_is_refused_or_read_consistently(holds, data, edits):
    text = data.draw(st.sampled_from(SEEDS[holds]))
    for place, length, piece in edits:
        start = place % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    holds(text)
