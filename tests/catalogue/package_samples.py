"""Small packages of each format, written around files that are on disk."""

import hashlib
import json

from catalogue import Kind
from catalogue.folders import Folder, Package, within
from catalogue.package_readers import read_packages


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


class Read:
    """All that the packages in a folder say."""

    def __init__(self, folder):
        self.folder, self.all = folder, Package("", str(folder))
        self.packages = list(read_packages(Folder(str(folder))))
        for package in self.packages:
            for address, entry in package.entries.items():
                self.all.add(address, entry)
        for name in ("notes", "damage", "unreadable", "documents"):
            lines = [line for package in self.packages for line in getattr(package, name)]
            setattr(self, name, [line.replace(f"{folder}/", "") for line in lines])

    def entry(self, path=""):
        place = self.folder / path
        above = None if place == self.folder else self.entry(place.parent)
        kind = Kind.COLLECTION if place.is_dir() else Kind.RESOURCE
        return within(above, self.all.entries.get(str(place)), kind)

    def __getitem__(self, path):
        return self.entry(path).record


def terms(record):
    return {(term.name, term.value, term.code)[: 2 + bool(term.code)] for term in record.terms}


def crate(*entities, **root):
    graph = [
        {"@id": "ro-crate-metadata.json", "about": {"@id": "./"}},
        {"@id": "./", "@type": "Dataset", **root},
        *entities,
    ]
    return json.dumps({"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": graph})


def datacite(inner):
    return f'<resource xmlns="http://datacite.org/schema/kernel-4">{inner}</resource>'


def dublin_core(schema="dc", **values):
    fields = "".join(
        '<dcvalue element="{}" qualifier="{}">{}</dcvalue>'.format(*f"{k}_none".split("_")[:2], v)
        for k, v in values.items()
    )
    return f'<dublin_core schema="{schema}">{fields}</dublin_core>'


def bag(folder, payload, info="Bag-Size: 1 KB"):
    lines = (f"{hashlib.sha256(v.encode()).hexdigest()}  data/{k}\n" for k, v in payload.items())
    tags = {
        "bagit.txt": "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "manifest-sha256.txt": "".join(lines),
        "bag-info.txt": info,
    }
    put(folder / "data", payload)
    return put(folder, tags)


def ocfl(folder, *versions, **changes):
    """Each version gives all its files by their logical paths."""
    manifest, states = {}, {}
    for number, files in enumerate(versions, 1):
        state = states.setdefault(f"v{number}", {"state": {}})["state"]
        for path, content in files.items():
            digest = hashlib.sha512(content.encode()).hexdigest()
            state.setdefault(digest, []).append(path)
            if digest not in manifest:
                manifest[digest] = [f"v{number}/content/{path}"]
                put(folder, {manifest[digest][0]: content})
    inventory = {"id": "urn:x:1", "type": "https://ocfl.io/1.1/spec/#inventory"}
    inventory |= {"digestAlgorithm": "sha512", "manifest": manifest, "versions": states}
    text = json.dumps(inventory | changes)
    sidecar = f"{hashlib.sha512(text.encode()).hexdigest()} inventory.json"
    own = {"0=ocfl_object_1.1": "ocfl_object_1.1\n", "inventory.json.sha512": sidecar}
    return put(folder, own | {"inventory.json": text})


def _crate_of(said):
    files = ({"@id": k, "@type": "File", "conditionsOfAccess": v} for k, v in said.items())
    return {"ro-crate-metadata.json": crate(*files, name="Tide words")}


def _taken(folder, said):
    contents = {name: (folder / name).read_text() for name in said}
    for name in said:
        (folder / name).unlink()
    return contents


def _one(said):
    [statement] = set(said.values())
    return statement


# Each takes a folder, and the statement for each of the files in it.
STATING = {
    "lameta": lambda folder, said: put(
        folder,
        {"s.session": f"<Session><title>Tide words</title><access>{_one(said)}</access></Session>"},
    ),
    "rocrate": lambda folder, said: put(folder, _crate_of(said)),
    "datacite": lambda folder, said: put(
        folder,
        {"datacite.xml": datacite(f"<rightsList><rights>{_one(said)}</rights></rightsList>")},
    ),
    "dspace": lambda folder, said: put(
        folder, {"dublin_core.xml": dublin_core(rights=_one(said)), "contents": "\n".join(said)}
    ),
    "spreadsheet": lambda folder, said: put(
        folder, {"files.csv": "file,access\n" + "".join(f"{k},{v}\n" for k, v in said.items())}
    ),
    "bagit": lambda folder, said: bag(folder, _taken(folder, said), f"Access: {_one(said)}"),
    "ocfl": lambda folder, said: ocfl(folder, _taken(folder, said) | _crate_of(said)),
}
