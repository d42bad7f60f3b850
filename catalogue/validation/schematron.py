"""Schematron, with XPath 1.0 or 2.0.

elementpath evaluates the expressions. Its XPath 2.0 has no function that reads a file or an
address: `doc()` knows only the documents that it is handed, and it is handed none.
"""

import copy
import re
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from typing import Any, NamedTuple

from elementpath import ElementPathError, XPath2Parser, XPathContext, XPathNode, get_node_tree
from lxml import etree

from catalogue.errors import CatalogueError
from catalogue.validation.schema_files import MAIN, SCHEMATRON
from catalogue.xmlinput import Element, children, local_name, tidy

MAX_INCLUSIONS = 1000

_MILD_ROLES = ("warning", "warn", "info", "information", "nonfatal", "hint", "caution")
_LITERAL = r"""'[^']*'|"[^"]*\""""
_FETCHING = re.compile(
    r"(?<![\w.-])(doc|doc-available|document|collection|uri-collection|json-doc"
    r"|unparsed-text(?:-lines|-available)?)\s*\("
)
_CURRENT = re.compile(rf"({_LITERAL})|(?<![\w.:-])current\s*\(\s*\)")
_PARAMETER = re.compile(r"(\$[\w.-]+)")
_FAR_STEP = re.compile(r"(?:preceding|following)\s*::\s*(?:[\w.-]+:)?([\w.-]+(?![\w.:-]|\s*\())?")
_FAR_NODES: ContextVar[list[Any]] = ContextVar("far nodes")
_STEPS = re.compile(rf"{_LITERAL}|.", re.DOTALL)


class Violation(NamedTuple):
    line: int | None
    message: str
    is_fault: bool = True


class _Assertion(NamedTuple):
    test: Any
    fails_if: bool
    message: list[Any]  # pieces of text, and expressions
    is_fault: bool


class _Rule(NamedTuple):
    contexts: list[Any]
    variables: list[tuple[str, Any]]
    assertions: list[_Assertion]


class _Pattern(NamedTuple):
    variables: list[tuple[str, Any]]
    rules: list[_Rule]


class _Context(XPathContext):
    """Rules about page breaks look far back and ahead, which takes minutes in a whole book.

    So these two axes visit only the nodes that the rules can ask for, in `_FAR_NODES`.
    """

    def iter_preceding(self) -> Iterator[Any]:
        here: Any = self.item
        above = set(_ancestors(here))
        before = (each for each in self._far_nodes() if each.position < here.position)
        return self._visit("preceding", (each for each in before if each not in above))

    def iter_followings(self) -> Iterator[Any]:
        last: Any = self.item
        while getattr(last, "children", None):
            last = last.children[-1]
        after = (each for each in self._far_nodes() if each.position > last.position)
        return self._visit("following", after)

    def _far_nodes(self) -> Any:
        return _FAR_NODES.get() if isinstance(self.item, XPathNode) else ()

    def _visit(self, axis: str, nodes: Iterator[Any]) -> Iterator[Any]:
        before = self.item, self.axis
        for node in nodes:
            self.item, self.axis = node, axis
            yield node
        self.item, self.axis = before


class Schematron:
    def __init__(self, files: Mapping[str, str]) -> None:
        root = _assembled(files)
        prefixes = {each.get("prefix", ""): each.get("uri", "") for each in children(root, "ns")}
        is_first = root.get("queryBinding", "xslt").lower() in ("xslt", "xslt1", "xpath", "exslt")
        self._parser = XPath2Parser(prefixes, compatibility_mode=is_first)
        self._far_names: set[str] = set()  # "" stands for any node
        self._abstract = {each.get("id"): each for each in root.iter("{*}rule") if each.get("id")}
        phases = [e for e in children(root, "phase") if e.get("id") == root.get("defaultPhase")]
        active = {each.get("pattern") for phase in phases for each in children(phase, "active")}
        self._variables = [each for holder in (root, *phases) for each in self._lets(holder)]
        self._patterns = [
            _Pattern(self._lets(pattern), list(self._rules(pattern)))
            for pattern in children(root, "pattern")
            if not phases or pattern.get("id") in active
        ]
        if not any(each.rules for each in self._patterns):
            raise CatalogueError("this Schematron schema has no rule")
        contexts = " ".join(each.get("context", "") for each in root.iter("{*}rule"))
        used = re.findall(r"(?<![@\w.-])([\w.-]+):[\w.*-]+(?![\w.(-])", contexts)  # of elements
        self._namespaces = {prefixes[each] for each in used if each in prefixes}

    def is_about(self, root: Element) -> bool:
        tags = [f"{{{each}}}*" for each in self._namespaces]
        return next(root.iter(*tags), None) is not None

    def violations(self, root: Element) -> Iterator[Violation]:
        tree: Any = root.getroottree()
        document = get_node_tree(tree)
        nodes: Any = document.iter_descendants(with_self=False)
        _FAR_NODES.set([each for each in nodes if self._may_be_asked_for(each)])
        try:
            shared = _bound(self._variables, document, document, {})
            for pattern in self._patterns:
                # Schemas in use rely on one pattern's variables being known in the next.
                shared = _bound(pattern.variables, document, document, shared)
                yield from _violations(pattern, document, shared)
        except ElementPathError as error:
            yield Violation(root.sourceline, f"a rule cannot be applied: {error}")

    def _may_be_asked_for(self, node: XPathNode) -> bool:
        return "" in self._far_names or (node.name or "").rpartition("}")[2] in self._far_names

    def _rules(self, pattern: Element) -> Iterator[_Rule]:
        for rule in children(pattern, "rule"):
            if rule.get("abstract") != "true":
                found = _Rule([self._compiled(e) for e in _paths(rule.get("context", ""))], [], [])
                self._fill(found, rule, rule.get("role", ""), ())
                yield found

    def _fill(self, rule: _Rule, element: Element, role: str, above: tuple[Element, ...]) -> None:
        rule.variables.extend(self._lets(element))
        for each in children(element):
            if (name := local_name(each)) == "extends":
                other = self._abstract.get(each.get("rule"))
                if other is None or other in above:
                    raise CatalogueError(f"the rule {each.get('rule')} is missing or circular")
                self._fill(rule, other, role, (*above, other))
            elif name in ("assert", "report"):
                test = each.get("test", "")
                is_mild = (each.get("role") or each.get("flag") or role).lower() in _MILD_ROLES
                message = list(self._pieces(each))
                if not any(not isinstance(piece, str) or piece.strip() for piece in message):
                    message = [f"{name} {test}"]
                compiled = self._compiled(f"boolean(({test}))")
                rule.assertions.append(_Assertion(compiled, name == "report", message, not is_mild))

    def _pieces(self, element: Element) -> Iterator[Any]:
        yield element.text or ""
        for each in children(element):
            if local_name(each) == "name":
                path = each.get("path", ".")
                yield self._compiled(path if "name(" in path else f"name({path})")
            elif local_name(each) == "value-of":
                selected = f"for $each in ({each.get('select', '.')}) return string($each)"
                yield self._compiled(f"string-join({selected}, ' ')")
            else:
                yield from self._pieces(each)
            yield each.tail or ""

    def _lets(self, holder: Element) -> list[tuple[str, Any]]:
        lets = children(holder, "let")
        return [(each.get("name", ""), self._compiled(each.get("value", ""))) for each in lets]

    def _compiled(self, expression: str) -> Any:
        if call := _FETCHING.search(re.sub(_LITERAL, "", expression)):
            raise CatalogueError(f"a rule calls {call[1]}(), and nothing is fetched to validate")
        self._far_names.update(_FAR_STEP.findall(expression))
        try:
            return self._parser.parse(_CURRENT.sub(lambda m: m[1] or "$_current", expression))
        except ElementPathError as error:
            raise CatalogueError(f"{tidy(expression)[:200]} is not XPath 2.0: {error}") from None


def _violations(pattern: _Pattern, document: Any, shared: dict[str, Any]) -> Iterator[Violation]:
    taken: set[int] = set()  # within a pattern, a node is for the first rule that matches it
    for rule in pattern.rules:
        for path in rule.contexts:
            for node in list(path.select(_Context(document, variables=shared))):
                if isinstance(node, XPathNode) and id(node) not in taken:
                    taken.add(id(node))
                    try:
                        yield from _at(node, rule, document, shared)
                    except ElementPathError as error:
                        yield Violation(_line_of(node), f"a rule cannot be applied: {error}")


def _at(node: Any, rule: _Rule, document: Any, shared: dict[str, Any]) -> Iterator[Violation]:
    known = _bound(rule.variables, document, node, shared | {"_current": node})
    context = _Context(document, item=node, variables=known)
    for test, fails_if, message, is_fault in rule.assertions:
        if test.evaluate(copy.copy(context)) is fails_if:
            pieces = (e if isinstance(e, str) else e.evaluate(copy.copy(context)) for e in message)
            yield Violation(_line_of(node), tidy("".join(map(str, pieces))), is_fault)


def _bound(
    variables: list[tuple[str, Any]], document: Any, node: Any, known: dict[str, Any]
) -> dict[str, Any]:
    for name, value in variables:
        context = _Context(document, item=node, variables=known)
        known = known | {name: list(value.select(context))}
    return known


def _ancestors(node: Any) -> Iterator[Any]:
    while (node := getattr(node, "parent", None)) is not None:
        yield node


def _line_of(node: Any) -> int:
    """Of the node, or of the element that holds it."""
    while node is not None and not etree.iselement(getattr(node, "obj", None)):
        node = node.parent
    return 1 if node is None else node.obj.sourceline or 1


def _paths(context: str) -> Iterator[str]:
    """A context is a pattern: each of its alternatives matches at any depth."""
    alternatives, depth = [""], 0
    for step in _STEPS.findall(context):
        depth += (step in ("[", "(")) - (step in ("]", ")"))
        if step == "|" and not depth:
            alternatives.append("")
        else:
            alternatives[-1] += step
    for each in map(str.strip, alternatives):
        yield each if each.startswith("/") else f"//{each}"


def _assembled(files: Mapping[str, str]) -> Element:
    """One document, with what it includes put in place and its abstract patterns filled in."""
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    root = etree.fromstring(files[MAIN], parser)
    tags = [f"{{{uri}}}{name}" for uri in SCHEMATRON for name in ("include", "extends")]
    for _ in range(MAX_INCLUSIONS):
        link = next((each for each in root.iterdescendants(*tags) if each.get("href")), None)
        if link is None or (parent := link.getparent()) is None:
            return _instantiated(root)
        key, _mark, fragment = link.get("href", "").partition("#")
        parts = etree.fromstring(files[key], parser).iter("*")
        part = next((each for each in parts if not fragment or each.get("id") == fragment), None)
        if part is None:
            raise CatalogueError(f"no included element has the id {fragment}")
        is_whole = local_name(link) == "include" and local_name(part) != "schema"
        parent[parent.index(link) : parent.index(link) + 1] = [part] if is_whole else list(part)
    raise CatalogueError(f"the schema includes itself, or more than {MAX_INCLUSIONS:,} parts")


def _instantiated(root: Element) -> Element:
    abstract = {e.get("id"): e for e in children(root, "pattern") if e.get("abstract") == "true"}
    for pattern in [each for each in children(root, "pattern") if each.get("is-a")]:
        if (model := abstract.get(pattern.get("is-a"))) is None:
            raise CatalogueError(f"there is no abstract pattern {pattern.get('is-a')}")
        given = {f"${e.get('name')}": e.get("value", "") for e in children(pattern, "param")}
        pattern.extend(copy.deepcopy(each) for each in children(model))
        for element in pattern.iter("*"):
            for name, value in element.items():
                element.set(name, "".join(given.get(e, e) for e in _PARAMETER.split(value)))
    for model in abstract.values():
        root.remove(model)
    return root
