"""Seeded properties of the parser, and of the steps from a condition to rights at nodes."""

import random
from contextlib import suppress
from datetime import UTC, datetime
from ipaddress import ip_address
from itertools import product

import pytest

from gateway.base.errors import InputError
from gateway.moving_in import addresses, conditions
from gateway.moving_in.apache.syntax import parse
from gateway.moving_in.audiences import Groups, InexpressibleError, audience_of
from gateway.moving_in.placing import place_rights
from gateway.moving_in.proposing import Options, propose
from policies import ANONYMOUS, LevelSetting, Node, Person, Question, Target, decide, subject_for
from policies.notation import parse_rules
from policies.paths import lineage
from tests.gateway.moving_in.random_sites import body, files_section

NOW = datetime(2026, 1, 1, tzinfo=UTC)
PATHS = ["/a", "/a/b", "/a/b/1", "/a/b/2", "/a/b.c", "/a/c", "/a/c/d", "/a/c/d/1", "/a/c/2"]
FILES = [path for path in PATHS if not any(each.startswith(f"{path}/") for each in PATHS)]
VISITORS = list(product([None, "a", "b", "c"], ["10.0.0.1", "10.1.0.1", "11.0.0.1", "2001:db8::1"]))


def random_tree(dice, depth=0):
    def word():
        return "".join(dice.choices("ab \t\"'\\#<>/é\xa0$", k=dice.randint(0, 6)))

    return [
        (
            "<" * is_section + dice.choice(["Require", "Files", "x"]),
            [word() for _ in range(dice.randint(0, 3))],
            random_tree(dice, depth + 1) if is_section else [],
        )
        for is_section in dice.choices([False, depth < 3], k=dice.randint(0, 4))
    ]


def written(dice, tree):
    """In one of the many ways that Apache reads alike."""
    for name, words, children in tree:
        line = dice.choice(["", "  ", "\t"]) + name
        for word in words:
            quote = dice.choice("\"'")
            line += dice.choice([" ", "\t ", " \\\n  "])
            line += quote + word.replace("\\", "\\\\").replace(quote, f"\\{quote}") + quote
        yield from dice.choices(
            ["", "# <Files x>", " #x \\\nRequire all granted"], k=dice.randint(0, 1)
        )
        yield line + ">" * name.startswith("<")
        if name.startswith("<"):
            yield from written(dice, children)
            yield f"</{name[1:].upper()}> "


def as_tree(directives):
    return [(each.spelling, each.words, as_tree(each.children)) for each in directives]


def test_the_parser_reads_back_what_was_written():
    for seed in range(300):
        dice = random.Random(seed)
        tree = random_tree(dice)
        text = "\n".join(written(dice, tree)).replace("\n", dice.choice(["\n", "\r\n"]))
        assert as_tree(parse(text, "file")) == tree, seed


def test_a_damaged_file_gives_a_proposal_or_a_clear_error(old):
    proposed = 0
    for seed in range(80):
        dice = random.Random(seed)
        letters = list("\n".join([*body(dice), files_section(dice)]))
        for _ in range(dice.randint(1, 4)):
            at = dice.randrange(len(letters))
            letters[at : at + dice.randint(0, 9)] = dice.choice([*"<>\"'\\\n ~![(*é", "", "${x}"])
        text = "".join(letters)
        (old.folder / "www/c/.htaccess").write_text(text if seed % 2 else "")
        old.configure("" if seed % 2 else f"<Directory {{folder}}/www/c>\n{text}\n</Directory>")
        with suppress(*[InputError] * (seed % 2 == 0)):
            proposal = propose(old.folder / "httpd.conf", Options())
            proposed += 1
            assert all(doubt.place.line for doubt in proposal.doubts), seed
    assert proposed > 40


def random_condition(dice, depth=0):
    """A condition, and the visitors for whom it holds."""
    kind = dice.choice(
        ["names", "names", "network", "signed in", *["all", "any", "not"] * (depth < 2)]
    )
    if kind == "names":
        names = dice.sample("abc", dice.randint(1, 2))
        people = conditions.People(frozenset(f"U:UNI_EX:{each}" for each in names), by_name=True)
        return conditions.among(people), {each for each in VISITORS if each[0] in names}
    if kind == "network":
        start = dice.choice(["10.", "10.1.", "11."])
        inside = {each for each in VISITORS if each[1].startswith(start)}
        return conditions.coming_from(addresses.parse(start)), inside
    if kind == "signed in":
        return conditions.among(conditions.SIGNED_IN), {each for each in VISITORS if each[0]}
    (one, first), (other, second) = (random_condition(dice, depth + 1) for _ in range(2))
    if kind == "any":
        return conditions.any_of([one, other]), first | second
    if kind == "not":
        return conditions.all_of([one, conditions.negation(other)]), first - second
    return conditions.all_of([one, other]), first & second


@pytest.mark.parametrize("seed", range(3))
def test_the_rights_that_are_placed_admit_exactly_those_whom_each_file_should(seed):
    dice = random.Random(seed)
    for _ in range(30):
        choices = []
        while len(choices) < 3:
            condition, admitted = random_condition(dice)
            with suppress(InexpressibleError):
                choices.append((audience_of(conditions.any_of([condition]), Groups()), admitted))
        chosen = {path: dice.choice(choices) for path in PATHS}
        nodes = {path: Node(path) for path in ["/", *PATHS]}
        for path, (level, lines) in place_rights({k: v[0] for k, v in chosen.items()}).items():
            rules = [rule for line in lines for rule in parse_rules(line, "INL_LA")]
            nodes[path] = Node(
                path, levels={None: LevelSetting(level)}, rules=rules, inherits=False
            )
        for path in PATHS:
            target = Target([nodes[each] for each in lineage(path)])
            admitted = {each for each in VISITORS if is_admitted(*each, target)}
            assert admitted == chosen[path][1] if path in FILES else admitted <= chosen[path][1]


def is_admitted(name, address, target):
    subject = subject_for(Person([f"UNI_EX:{name}"]), lambda keys: (), NOW) if name else ANONYMOUS
    return decide(subject, target, Question(NOW.date(), address=ip_address(address))).admitted
