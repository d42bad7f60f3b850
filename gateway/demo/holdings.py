"""What each archive of the demo holds: a collection for every level."""

from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR
from gateway.demo.sound import hummed, tune
from gateway.importing.plain_folders import import_folder
from gateway.managing import changes
from gateway.requests.store.requests import Mode
from gateway.rights import agreements
from gateway.tree import editing as tree
from policies import Level

EMBARGO = timedelta(days=400)
DEPOSITOR = "depositor@example.org"
FEATURED = "stories/the-flood.wav"
STORIES = Path(__file__).with_name("stories")

_INTRODUCTION = (
    "We keep stories, songs and conversations in {language}, with their transcripts. Anyone may "
    "search the catalogue, and some recordings play without an account. This archive is a "
    "demonstration: its language and its people are made up."
)
_CONDUCT = """\
These stories were told to us in people's homes, on the understanding below.

1. I name the teller whenever I quote a story.

2. I do not play the recordings in public, or put any part of them online.

3. I send a copy of what I publish to the village school."""


class DemoCollection(NamedTuple):
    name: str
    title: str
    level: Level
    description: str
    files: tuple[str, ...]


_COLLECTIONS = (
    DemoCollection(
        "greetings",
        "Greetings",
        Level.OPEN,
        "Anyone may listen.",
        ("good-morning.wav", "about.txt"),
    ),
    DemoCollection(
        "words",
        "Word lists",
        Level.REGISTERED,
        "For anyone who signs in and agrees.",
        ("birds.wav", "birds.lift"),
    ),
    DemoCollection(
        "talk",
        "Conversations",
        Level.ACADEMIC,
        "For researchers and students.",
        ("at-the-market.wav",),
    ),
    DemoCollection(
        "stories",
        "Stories",
        Level.RESTRICTED,
        "For the project's members, and on request.",
        ("the-flood.wav", "the-flood.xml", "the-heron.wav"),
    ),
    DemoCollection(
        "songs",
        "Family songs",
        Level.RESTRICTED,
        "On request, with the depositor's consent.",
        ("lullaby.wav", "singers.txt"),
    ),
    DemoCollection(
        "rites", "Ceremonies", Level.CLOSED, "Closed at the community's wish.", ("naming.wav",)
    ),
    DemoCollection(
        "thesis", "New fieldwork", Level.CLOSED, "Open once the thesis is done.", ("interview.wav",)
    ),
)


def stock(archive: Archive, storage: Path, language: str, manager: str, members: list[str]) -> str:
    """Return the path of the language's collection."""
    top = f"/{language.lower()}"
    for collection in _COLLECTIONS:
        (storage / collection.name).mkdir(parents=True)
        for name in collection.files:
            (storage / collection.name / name).write_bytes(_content(language, name))
    import_folder(archive, OPERATOR, storage, top)
    about = f"Recordings of {language}, a language that was made up for this demonstration."
    steps: list[changes.Change] = [
        changes.ConfigureNode(path="/", description=_INTRODUCTION.format(language=language)),
        changes.ConfigureNode(path=top, title=language, description=about),
        changes.Appoint(path=top, user=manager),
        changes.AddMembers(group="StoryProject", members=members, at=top),
        changes.Grant(path=f"{top}/stories", subjects="G:StoryProject"),
        changes.SetProcedure(path=f"{top}/songs", mode=Mode.DEPOSITOR, depositor=DEPOSITOR),
    ]
    for collection in _COLLECTIONS:
        path = f"{top}/{collection.name}"
        steps.append(changes.SetLevel(path=path, level=collection.level))
        steps.append(
            changes.ConfigureNode(
                path=path, title=collection.title, description=collection.description
            )
        )
        steps += [
            changes.ConfigureNode(path=f"{path}/{name}", title=_title(name))
            for name in collection.files
        ]
    opens = archive.clock().date() + EMBARGO
    steps.append(
        changes.SetLevel(path=f"{top}/thesis", level=Level.CLOSED, until=opens, then=Level.OPEN)
    )
    changes.carry_out(archive, OPERATOR, steps)
    title = f"Code of conduct for the {language} stories"
    code = agreements.NewAgreement(
        name="stories", title=title, text=_CONDUCT, path=f"{top}/stories", conduct=True
    )
    with archive.write() as tx:
        agreements.publish(tx, OPERATOR, code)
        tree.classify(tx, OPERATOR, f"{top}/stories/the-flood.xml", "annotation", None)
    return top


def _title(name: str) -> str:
    title = Path(name).stem.replace("-", " ").capitalize()
    return f"{title} (transcript)" if name.endswith(".xml") else title


def _content(language: str, name: str) -> bytes:
    if (story := (STORIES / name).with_suffix(".xml")).exists():
        return story.read_bytes() if name == story.name else hummed(story)
    if name.endswith(".wav"):
        return tune(f"{language} {name}")
    if name.endswith(".lift"):
        entry = (
            '<entry><lexical-unit><form lang="qaa"><text>tuvi</text></form></lexical-unit></entry>'
        )
        return f'<lift version="0.13">{entry}</lift>\n'.encode()
    return f"{language} has no speakers: the recordings are tunes that a program made.\n".encode()
