"""A seeded sample of variations, for damlr and Shibboleth SP. `__main__.py` sends them all."""

import random
import re

import pytest

from idp_bridge.names import Profile
from tests.interop.conformance.differences import ONLY_WE_ACCEPT, ONLY_WE_REFUSE, difference
from tests.interop.conformance.judges import side_by_side
from tests.interop.conformance.variations import Variation, every_single, mixed, signings
from tests.site import ROOT

SEED = 17
ALICE = "alice@uni.example.org"
PATTERNS = ONLY_WE_ACCEPT | {name: pattern for name, (_, pattern) in ONLY_WE_REFUSE.items()}


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    with side_by_side(tmp_path_factory.mktemp("conformance")) as judges:
        yield lambda variation: [judge.judge(variation) for judge in judges]


@pytest.fixture(scope="module")
def singles():
    return every_single()


@pytest.mark.parametrize("profile", Profile)
def test_both_want_the_same_signatures(verdicts, profile):
    assert [each.user for each in verdicts(Variation(profile))] == [ALICE, ALICE]
    for variation in signings(profile):
        assert difference(variation, *verdicts(variation)) is None


def test_a_sample_shows_no_difference_that_is_not_listed(verdicts, singles):
    sample = random.Random(SEED).sample(singles, 150) + mixed(30, SEED)
    accepted = 0
    for variation in sorted(sample, key=lambda each: each.profile):
        ours, theirs = verdicts(variation)
        difference(variation, ours, theirs)
        accepted += ours.user == theirs.user == ALICE
    assert 20 < accepted < 100


def test_each_listed_difference_exists(verdicts, singles):
    described = {str(each): each for each in singles}
    for name, pattern in PATTERNS.items():
        examples = (each for text, each in described.items() if re.search(pattern, text))
        assert any(difference(each, *verdicts(each)) == name for each in examples), name


def test_the_manual_lists_exactly_these_differences():
    manual = (ROOT / "docs/reference/saml.md").read_text(encoding="utf-8")
    section = manual.partition("## Differences from Shibboleth SP")[2].partition("\n## ")[0]
    assert re.findall(r"^\| ([A-Z][^|]+) \|", section, re.MULTILINE) == list(PATTERNS)
