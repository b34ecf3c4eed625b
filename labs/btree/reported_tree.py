"""The student's tree, as the driver has reported it: whether it is valid, and a drawing of it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

NO_PAGE = 2**64 - 1
LOWEST_KEY, HIGHEST_KEY = -(2**63), 2**63 - 1

_ROOM_FOR_KEYS = 30  # BTREE_LARGEST_ORDER
_PAGES_DRAWN_WHOLE = 24
_MOST_LINES = 36


class Invalid(Exception):
    """The tree breaks a rule of the handout."""


class Node(NamedTuple):
    level: int
    next: int
    key_count: int
    keys: list[int]
    links: list[int]  # the values of a leaf, or the children of an inner node


@dataclass
class Survey:
    """What a walk through a valid tree finds."""

    height: int = 0
    pages: set[int] = field(default_factory=set)
    leaves: list[int] = field(default_factory=list)  # from left to right
    values: dict[int, int] = field(default_factory=dict)  # by key, in ascending order


def listed(facts: dict[str, str], key: str) -> list[str]:
    """The values of a fact that may be reported many times."""
    return facts[key].split(", ") if key in facts else []


def page_name(page: int) -> str:
    return "no page" if page == NO_PAGE else f"page {page}"


class ReportedTree:
    def __init__(self, order: int) -> None:
        self.order = order
        self.root = NO_PAGE
        self.nodes: dict[int, Node] = {}  # every allocated page, by its id

    def update(self, facts: dict[str, str]) -> set[int]:
        """Returns the pages that the call has changed, made or freed."""
        self.root = int(facts["root"])
        changed = set(map(int, listed(facts, "freed")))
        for page in changed:
            self.nodes.pop(page, None)
        for text in listed(facts, "node"):
            page, level, following, count, *rest = map(int, text.split())
            keys = min(count, _ROOM_FOR_KEYS)
            self.nodes[page] = Node(level, following, count, rest[:keys], rest[keys:])
            changed.add(page)
        return changed

    def survey(self) -> Survey:
        """Raises Invalid."""
        found = Survey()
        if self.root == NO_PAGE:
            return found
        if self.root not in self.nodes:
            raise Invalid(f"expected an allocated page as the root, but got page {self.root}")
        found.height = self.nodes[self.root].level + 1
        self._walk(self.root, LOWEST_KEY, HIGHEST_KEY + 1, found)
        for leaf, right in zip(found.leaves, [*found.leaves[1:], NO_PAGE]):
            if self.nodes[leaf].next != right:
                raise Invalid(
                    f"expected the `next` of page {leaf} to be {page_name(right)}, but it is"
                    f" {page_name(self.nodes[leaf].next)} (rule 7)"
                )
        return found

    def _walk(self, page: int, lowest: int, bound: int, found: Survey) -> None:
        """The keys of the subtree must be at least `lowest`, and less than `bound`."""
        found.pages.add(page)
        level, _, count, keys, links = self.nodes[page]
        fewest, rule = (1, 6) if page == self.root else (self.order // 2 - 1, 5)
        if count < fewest:
            raise Invalid(f"page {page} has {count} keys, but needs {fewest} (rule {rule})")
        if count >= self.order:
            raise Invalid(f"page {page} has {count} keys, but may have {self.order - 1} (rule 4)")
        if count > 1 and keys != sorted(set(keys)):
            raise Invalid(f"expected ascending keys in page {page}, but got {keys} (rule 1)")
        if keys[0] < lowest or keys[-1] >= bound:
            key, side = (keys[0], f"right of the separator {lowest}")
            if key >= lowest:
                key, side = (keys[-1], f"left of the separator {bound}")
            raise Invalid(f"page {page} has the key {key}, but lies to the {side} (rule 2)")
        if level == 0:
            found.leaves.append(page)
            found.values.update(zip(keys, links))
            return
        for child, low, high in zip(links, [lowest, *keys], [*keys, bound]):
            if child not in self.nodes:
                raise Invalid(f"page {page} has the child {child}, which is no allocated page")
            if child in found.pages:
                raise Invalid(f"page {child} is in the tree twice, once as a child of page {page}")
            if self.nodes[child].level != level - 1:
                raise Invalid(
                    f"page {page} has level {level}, but its child, page {child}, has level"
                    f" {self.nodes[child].level} (rule 3)"
                )
            self._walk(child, low, high, found)

    def path(self, key: int) -> set[int]:
        """The pages that a search for `key` passes, as far as the tree allows one."""
        pages: set[int] = set()
        page = self.root
        while page in self.nodes and page not in pages:
            pages.add(page)
            node = self.nodes[page]
            if node.level > 0:
                page = node.links[sum(each <= key for each in node.keys)]
        return pages

    def draw(self, changed: Collection[int], wanted: Collection[int]) -> list[str]:
        """Any tree can be drawn, however broken. Of a large one, only the children of the root and
        of the `wanted` pages are."""
        if self.root == NO_PAGE:
            return ["  (empty)"]
        opened = self.nodes if len(self.nodes) <= _PAGES_DRAWN_WHOLE else {self.root, *wanted}
        lines = list(self._lines(self.root, "  ", "  ", changed, opened, set()))
        return lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "  ..."]

    def _lines(
        self,
        page: int,
        branch: str,
        indent: str,
        changed: Collection[int],
        opened: Collection[int],
        seen: set[int],
    ) -> Iterator[str]:
        start = f"{branch}{page_name(page)}{'*' * (page in changed)}"
        if page in seen or page not in self.nodes:
            yield f"{start}: {'drawn above' if page in seen else 'not allocated'}"
            return
        seen.add(page)
        level, following, count, keys, links = self.nodes[page]
        text = f"[{' '.join(map(str, keys))}]" + f" with count {count}" * (count != len(keys))
        if level == 0:
            yield f"{start}: {text} -> {page_name(following)}"
            return
        yield f"{start}, level {level}: {text}" + " ..." * (page not in opened)
        for index, child in enumerate(links if page in opened else [], 1):
            twig, below = ("`-- ", "    ") if index == len(links) else ("|-- ", "|   ")
            yield from self._lines(child, indent + twig, indent + below, changed, opened, seen)
