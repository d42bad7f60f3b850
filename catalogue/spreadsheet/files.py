"""Finding the files that a cell names."""

import posixpath
import re
from collections import defaultdict
from urllib.parse import unquote

from catalogue.drafts import clean
from catalogue.folders import Folder, Paths, fold, inside
from catalogue.record import distinct


class Files:
    """People name a file by its path, by its name alone, or without its ending."""

    def __init__(self, top: Folder, base: str) -> None:
        self.paths, self._base = Paths(top), base
        self._by_ending: dict[str, list[str]] = defaultdict(list)
        self._by_stem: dict[str, list[str]] = defaultdict(list)
        for path in self.paths.files:
            steps = fold(clean(path)).split("/")
            for start in range(len(steps)) if "/." not in f"/{path}" else ():
                self._by_ending[ending := "/".join(steps[start:])].append(path)
                self._by_stem[posixpath.splitext(ending)[0]].append(path)
        self._by_number: dict[str, list[str]] = defaultdict(list)  # Excel saves 012 as 12
        for stem, paths in self._by_stem.items():
            if stem.isdecimal():
                self._by_number[stem.lstrip("0")] += paths

    def leads_out(self, written: str) -> bool:
        path = written.replace("\\", "/")
        return ".." in path.split("/") and inside(posixpath.join(self._base, path)) is None

    def find(self, written: str) -> list[str]:
        path = written.replace("\\", "/")
        for spelling in distinct([path, unquote(path)]):
            places = (inside(posixpath.join(base, spelling)) for base in (self._base, ""))
            exact = next(filter(None, (self.paths.find(each) for each in places if each)), [])
            key = fold(spelling)
            if found := exact or self._by_ending.get(key) or self._by_stem.get(key):
                return found
        if inside(path) is None and not self.leads_out(path):  # on the depositor's own computer
            steps = fold(path).split("/")
            endings = (self._by_ending.get("/".join(steps[n:])) for n in range(len(steps)))
            return next(filter(None, endings), [])
        return self._by_number.get(path, []) if path else []

    def in_cell(self, cell: str, folder: str = "") -> dict[str, list[str]]:
        """By each name in the cell."""
        for separators in ("(?!)", r"[\n;|]", r"[\n;|,]"):
            names = distinct(part.strip() for part in re.split(separators, cell))
            found = {n: self.find(posixpath.join(folder, n)) or self.find(n) for n in names}
            if any(found.values()):
                return found
        return {clean(cell): []}
