"""OCFL 1.1 (https://ocfl.io/1.1/spec/): the storage root's layout, and an object's inventory.

Every file that is written gets a content path of its own, even if the object has the same bytes
already, because a location belongs to one resource.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

from gateway.base.errors import InputError

INVENTORY, SIDECAR = "inventory.json", "inventory.json.sha512"
DECLARATION, DECLARED = "0=ocfl_object_1.1", b"ocfl_object_1.1\n"
_LAYOUT = "0003-hash-and-id-n-tuple-storage-layout"
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[!-~]{1,500}")


def _as_json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1, sort_keys=True).encode() + b"\n"


ROOT_FILES = {
    "0=ocfl_1.1": b"ocfl_1.1\n",
    "ocfl_layout.json": _as_json(
        {"extension": _LAYOUT, "description": "Three folders from the id's SHA-256, then the id"}
    ),
    f"extensions/{_LAYOUT}/config.json": _as_json(
        {"extensionName": _LAYOUT, "digestAlgorithm": "sha256", "tupleSize": 3, "numberOfTuples": 3}
    ),
}


def object_path(object_id: str) -> str:
    if not _URI.fullmatch(object_id):
        raise InputError(f"{object_id[:200]!r} is no id for an OCFL object: it must be a URI")
    digest = hashlib.sha256(object_id.encode()).hexdigest()
    name = re.sub("[^A-Za-z0-9_-]", lambda found: f"%{ord(found[0]):02x}", object_id)
    name = name if len(name) <= 100 else f"{name[:100]}-{digest}"
    return f"{digest[:3]}/{digest[3:6]}/{digest[6:9]}/{name}"


def content_path(version: int, logical_path: str) -> str:
    """No part of a name that a user chose reaches the disk."""
    return f"v{version}/content/{hashlib.sha256(logical_path.encode()).hexdigest()[:32]}"


def version_of(content: str) -> int:
    return int(content.partition("/")[0][1:])


def sidecar_of(inventory: bytes) -> bytes:
    return f"{hashlib.sha512(inventory).hexdigest()} {INVENTORY}\n".encode()


def require_logical_paths(paths: Iterable[str]) -> None:
    for path in (files := set(paths)):
        names = path.split("/")
        if {"", ".", ".."} & set(names) or re.search("[\0\ud800-\udfff]", path):
            raise InputError(f"{path[:200]!r} cannot be the path of a stored file")
        for depth in range(1, len(names)):
            if (folder := "/".join(names[:depth])) in files:
                raise InputError(f"{folder!r} cannot be both a file and a folder")


class Content(NamedTuple):
    sha512: str
    sha256: str


@dataclass
class Version:
    about: dict[str, Any]  # created, message and user
    state: dict[str, str]  # logical path: SHA-512


@dataclass
class Inventory:
    id: str
    contents: dict[str, Content] = field(default_factory=dict)  # by content path
    versions: list[Version] = field(default_factory=list)

    @classmethod
    def parse(cls, text: bytes) -> Self:
        read = json.loads(text)
        sha256 = _by_path(read["fixity"]["sha256"])
        contents = {
            path: Content(sha512, sha256[path])
            for path, sha512 in _by_path(read["manifest"]).items()
        }
        blocks = [read["versions"][f"v{n}"] for n in range(1, len(read["versions"]) + 1)]
        return cls(read["id"], contents, [Version(b, _by_path(b.pop("state"))) for b in blocks])

    @property
    def head(self) -> int:
        return len(self.versions)

    @property
    def state(self) -> dict[str, str]:
        return self.versions[-1].state if self.versions else {}

    def add_version(
        self,
        files: Mapping[str, Content],
        removed: Iterable[str],
        created: datetime,
        about: Mapping[str, Any],
    ) -> None:
        gone = set(removed)
        state = {path: digest for path, digest in self.state.items() if path not in gone}
        state |= {path: content.sha512 for path, content in files.items()}
        require_logical_paths(state)
        moment = created.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self.versions.append(Version({**about, "created": moment}, state))
        self.contents |= {content_path(self.head, path): each for path, each in files.items()}

    def written(self, version: int) -> Iterator[tuple[str, str]]:
        """The logical path and the content path of each file that this version brought."""
        for path in self.versions[version - 1].state:
            if (content := content_path(version, path)) in self.contents:
                yield path, content

    def purge(self, content: str) -> None:
        """Take a content file out, and its logical path out of each version that showed it."""
        if content not in self.contents:
            return
        first = version_of(content)
        path = next(path for path, each in self.written(first) if each == content)
        del self.contents[content]
        for number in range(first, self.head + 1):
            if content_path(number, path) in self.contents:
                break
            self.versions[number - 1].state.pop(path, None)

    def text(self, head: int) -> bytes:
        """The inventory as of one version."""
        contents = {path: each for path, each in self.contents.items() if version_of(path) <= head}
        return _as_json(
            {
                "id": self.id,
                "type": "https://ocfl.io/1.1/spec/#inventory",
                "digestAlgorithm": "sha512",
                "head": f"v{head}",
                "manifest": _by_digest({path: each.sha512 for path, each in contents.items()}),
                "fixity": {
                    "sha256": _by_digest({path: each.sha256 for path, each in contents.items()})
                },
                "versions": {
                    f"v{number}": {**version.about, "state": _by_digest(version.state)}
                    for number, version in enumerate(self.versions[:head], 1)
                },
            }
        )


def _by_path(by_digest: Mapping[str, list[str]]) -> dict[str, str]:
    return {path: digest for digest, paths in by_digest.items() for path in paths}


def _by_digest(by_path: Mapping[str, str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for path, digest in sorted(by_path.items()):
        found.setdefault(digest, []).append(path)
    return found
