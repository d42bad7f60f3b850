"""Objects and storage roots of the Oxford Common File Layout, 1.0 and 1.1."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from catalogue.drafts import Draft
from catalogue.errors import CatalogueError
from catalogue.folders import (
    MAX_DEPTH,
    Entry,
    Folder,
    Package,
    Paths,
    contents,
    failed_checksums,
    inside,
    within,
)
from catalogue.plaintext import json_object
from catalogue.record import Kind

INVENTORY = "inventory.json"

_ALGORITHMS = {name: name for name in ("md5", "sha1", "sha256", "sha512")}
_ALGORITHMS["blake2b-512"] = "blake2b"

ReadInner = Callable[[Folder], Iterable[Package]]


def read_root(folder: Folder) -> Package | None:
    """It says nothing of the objects in it."""
    if not (names := [name for name in folder.files if name.startswith("0=ocfl_1.")]):
        return None
    documents = [folder.at(name) for name in (*names, "ocfl_layout.json")]
    root = Package("an OCFL storage root", folder.address, documents=documents)
    root.add(folder.address, Entry(Draft().record(Kind.COLLECTION)))
    return root


def read_object(folder: Folder, read_inner: ReadInner) -> Package | None:
    """`read_inner` finds the packages in one version, such as an RO-Crate."""
    if not (declarations := [name for name in folder.files if name.startswith("0=ocfl_object_")]):
        return None
    package = Package("an OCFL object", folder.address)
    with package.reading(folder, INVENTORY):
        if INVENTORY not in folder.files:
            raise CatalogueError("the object has no inventory")
        inventory, paths = json_object(folder.read(INVENTORY)), Paths(folder)
        stored = _verify(package, folder, inventory, paths)
        versions = _versions(inventory, stored)
        # Even if it is damaged: its terms must be in force when a manager releases its files.
        _describe(package, folder, inventory, paths)
        _read_versions(package, folder, versions, paths, read_inner)
        package.documents += map(folder.at, declarations)
    return package


def _verify(
    package: Package, folder: Folder, inventory: dict[str, Any], paths: Paths
) -> dict[str, list[str]]:
    """Returns the paths in the object that have each digest."""
    algorithm = inventory.get("digestAlgorithm")
    if algorithm not in ("sha512", "sha256"):
        raise CatalogueError("its digestAlgorithm is neither sha512 nor sha256")
    blocks = [(algorithm, _listing(inventory.get("manifest"), "manifest"))]
    for name, block in _object(inventory.get("fixity", {}), "fixity").items():
        blocks += [(_ALGORITHMS[name], _listing(block, "fixity"))] if name in _ALGORITHMS else []
    expected = defaultdict(list)
    stored: dict[str, list[str]] = defaultdict(list)
    for number, (name, block) in enumerate(blocks):
        for digest, written in ((d, path) for d, some in block.items() for path in some):
            if inside(written) is None:
                package.add_way_out(folder.files[INVENTORY], None, written)
            elif found := [path for path in paths.find(written) if path in paths.files][:1]:
                expected[found[0]].append((name, digest, INVENTORY))
                stored[digest.lower()] += found if number == 0 else []
            else:
                package.damage.append(
                    f"{folder.at(written)}: {INVENTORY} lists it, but it is missing"
                )
    versions = _object(inventory.get("versions"), "versions")
    for place in ("", *versions):
        _expect_inventory(package, folder, paths, posixpath.join(place, INVENTORY), expected)
    for path, file in paths.files.items():
        version, *rest = path.split("/")
        if path in expected:
            package.damage += failed_checksums(file, expected[path])
        elif version[0] == "v" and version[1:].isdigit() and len(rest) > 1 and "/." not in path:
            package.damage.append(f"{file}: it is in the object, but not in {INVENTORY}")
    return stored


def _expect_inventory(
    package: Package,
    folder: Folder,
    paths: Paths,
    path: str,
    expected: dict[str, list[tuple[str, str, str]]],
) -> None:
    """An inventory's own checksum is in a file beside it."""
    if path not in paths.files:
        return
    sidecars = [name for name in ("sha512", "sha256") if f"{path}.{name}" in paths.files]
    if not sidecars:
        package.damage.append(f"{folder.at(path)}: the file with its checksum is missing")
    for name in sidecars:
        digest = contents(paths.files[f"{path}.{name}"]).decode(errors="replace").split()[:1]
        expected[path].append((name, "".join(digest), f"{INVENTORY}.{name}"))
        package.documents.append(folder.at(f"{path}.{name}"))


def _versions(
    inventory: dict[str, Any], stored: dict[str, list[str]]
) -> list[dict[str, list[str]]]:
    """The newest first. Each gives, by its logical paths, the paths in the object."""
    versions, found = inventory["versions"], []
    if not versions or not all(name[:1] == "v" and name[1:].isdecimal() for name in versions):
        raise CatalogueError("its versions are not named v1, v2 and so on")
    for name in sorted(versions, key=lambda each: (len(each), each), reverse=True):
        state = _listing(_object(versions[name], name).get("state"), f"state of {name}")
        found.append({path: stored[d.lower()] for d, some in state.items() for path in some})
    return found


def _describe(package: Package, folder: Folder, inventory: dict[str, Any], paths: Paths) -> None:
    draft = Draft()
    draft.add("identifier", str(inventory.get("id", "")))
    for name, version in inventory["versions"].items():
        user = version.get("user")
        for key, value in user.items() if isinstance(user, dict) else ():
            draft.add_private(f"{name} user {key}", str(value))
    package.add(folder.address, Entry(draft.record(Kind.COLLECTION)))
    for place in ("", *inventory["versions"]):
        if (path := posixpath.join(place, INVENTORY)) in paths.files:
            package.add_document(folder.at(path), closed=draft.is_personal)


def _read_versions(
    package: Package,
    folder: Folder,
    versions: list[dict[str, list[str]]],
    paths: Paths,
    read_inner: ReadInner,
) -> None:
    """A file is described by the last version that has it, and restricted by every later one."""
    for logical in {path: None for version in versions for path in version}:
        if inside(logical) != logical or not logical:
            package.add_way_out(folder.files[INVENTORY], None, logical)
    if not package.damage and not all(
        stored for version in versions for stored in version.values()
    ):
        raise CatalogueError("a version has a digest that is not in the manifest")
    seen: set[str] = set()
    later: list[Callable[[str], Entry | None]] = []
    for whole in versions:
        version = {path: at for path, at in whole.items() if at and path and inside(path) == path}
        new = {logical: stored for logical, stored in version.items() if not seen >= set(stored)}
        if later and not new:
            continue
        listed = {logical: paths.files[stored[0]] for logical, stored in version.items()}
        entry_at = _entries(package, Folder(folder.address, None, listed), version, read_inner)
        if not later and (top := entry_at("")):
            package.add(folder.address, top._replace(opens=False))
        for logical, stored in new.items():
            entry = entry_at(logical)
            for newer in later:
                entry = within(newer(logical), entry, Kind.RESOURCE)
            if entry:
                for path in stored:
                    package.add(folder.at(path), entry)
        seen.update(path for stored in new.values() for path in stored)
        later.append(entry_at)


def _entries(
    package: Package, view: Folder, version: dict[str, list[str]], read_inner: ReadInner
) -> Callable[[str], Entry | None]:
    """What the packages in a version say of each logical path."""
    said = Package("", view.address)
    for inner in read_inner(view):
        package.notes += inner.notes
        package.unreadable += inner.unreadable
        package.damage += inner.damage
        package.outside += inner.outside
        for document in inner.documents:
            package.documents += map(view.at, version.get(document[len(view.address) + 1 :], ()))
        for address, entry in inner.entries.items():
            said.add(address, entry)

    @cache
    def entry_at(path: str) -> Entry | None:
        above = entry_at(posixpath.dirname(path)) if path else None
        kind = Kind.RESOURCE if path in version else Kind.COLLECTION
        return within(above, said.entries.get(view.at(path)), kind)

    return entry_at


def _object(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise CatalogueError(f"its {name} is missing, or is not an object")
    return value


def _listing(value: Any, name: str) -> dict[str, list[str]]:
    for paths in _object(value, name).values():
        if not isinstance(paths, list) or not all(isinstance(path, str) for path in paths):
            raise CatalogueError(f"its {name} does not give a list of paths for each digest")
        if any(path.count("/") > MAX_DEPTH for path in paths):
            raise CatalogueError(f"its {name} has a path of more than {MAX_DEPTH} folders")
    return _object(value, name)
