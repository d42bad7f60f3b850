from hypothesis import given
from hypothesis import strategies as st

from idp_bridge import urls


@given(st.from_regex(urls._PLAIN_HTTPS, fullmatch=True))
def test_the_short_cut_accepts_only_what_the_parser_does(url):
    assert urls._parses_as_web_url(url)
