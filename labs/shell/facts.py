"""Reads the facts out of an answer, whatever its wording.

A line is cut into clauses, and each is searched for the phrases below; a "no" or "not" in a clause
turns it round. Facts are sets, so an answer that says both of two things matches neither.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from labs.shell.table import RECORD_SIZE

_LONGEST_ANSWER = 2000  # the patterns would crawl on a flood of output

_RECORD = re.compile(rf"F\d\d-Rec.{{0,{RECORD_SIZE - 7}}}")
_CLAUSE_END = re.compile(r"[;,|()\[\]!]|\.(?!\w)| - |->|\b(?:and|but|so|because|since)\b")
_NEGATION = re.compile(r"\b(?:no|not|never|none|nothing|without|false)\b|n't\b|i/?o\W+0\b")

# A field of "frame=1 hit=no" or of JSON is a clause of its own.
_FIELD = re.compile(r"\b[\w/]+ ?= ?\S+")

_NUMBER = r"\W{0,3}(?:number|num|id)?\W{0,3}f?(\d{1,9})"
_FRAME = re.compile(rf"\b(?:frame|slot|buffer){_NUMBER}")
_BLOCK = re.compile(rf"\b(?:file|block|page){_NUMBER}")

_MEMORY = r"(?:the |a |main )*(?:memory|buffers?|pool|cache)"
_FOUND = re.compile(
    rf"\bhit\b|\bresident\b|\bcached\b|\bfrom {_MEMORY}|\balready (?:in|loaded|present|there)\b"
)
_READ = re.compile(
    r"\bfrom (?:the )?dis[ck]|\bdis[ck] (?:read|access)|\bi/?o\b|\bmiss\b|\bfault\b"
    r"|\b(?:brought|bringing|loaded|loading|fetched)\b|\bread (?:file|block|page|in|into)\b"
)
_IN_MEMORY = re.compile(rf"\b(?:in|inside) {_MEMORY}|\bfound\b|\bpresent\b")

_EVICT = r"\b(?:evict\w*|replac\w+|victim|remov\w+|eject\w+|(?:swapp|kick)\w+ out)"
_VICTIM_PATTERNS = [
    re.compile(rf"{_BLOCK.pattern}(?:\.txt)? (?:was |is |has been |got ){_EVICT}"),
    re.compile(rf"{_BLOCK.pattern}(?:\.txt)? {_EVICT}(?: (?:by|from|for|to)\b|\W*$)"),
    re.compile(rf"{_EVICT}\W{{1,4}}(?<!-)f?(\d{{1,9}})"),
    re.compile(rf"{_EVICT}.*?{_BLOCK.pattern}"),
]

_REFUSAL = re.compile(
    r"\bcan ?not\b|\bcan't\b|\bcould ?n[o']t\b|\bunable\b|\bunsuccessful|\bnot successful|\bfail"
    r"|\berror\b|\brefused|\bdenied"
)
# These also introduce an eviction, so they are a refusal only in an answer that names no frame.
_NO_ROOM = re.compile(
    r"\bfull\b|\bno (?:\w+ ){0,3}(?:frame|buffer|room|space|slot)|\b(?:all|every)\b.*\bpinned"
)
_SUCCESS = re.compile(r"(?<!not )\bsuccess|\bsucceeded")

_BEFORE = r"(?:already|previously|before|earlier)"
_WAS_STATE = re.compile(
    rf"{_BEFORE} (?:been |was |is )?(un)?pinned|\b(un)?pinned {_BEFORE}"
    r"|\bwas (un)?pinned\W*(?:yes|true)"
)
_NOT_PINNED = re.compile(r"(?:\bnot|n't|\bnever) (?:currently )?pinned|\bwas pinned\W*(?:no|false)")
_NO_CHANGE = re.compile(r"\bno (?:change|effect)|\bnothing to (?:do|unpin)|\bunchanged")


@dataclass(frozen=True)
class Facts:
    records: tuple[str, ...]
    frames: frozenset[int]
    blocks: frozenset[int]  # all that are named, victims too
    victims: frozenset[int]
    was_read: frozenset[bool]  # from disk; False is "it was in memory"
    refused: bool
    succeeded: bool  # it says so
    already_pinned: bool
    already_unpinned: bool

    @property
    def is_empty(self) -> bool:
        return not (self.records or self.frames or self.blocks or self.was_read or self.refused)


def read_facts(line: str) -> Facts:
    line = line[:_LONGEST_ANSWER]
    text = _RECORD.sub(";", line).lower().replace("\u2019", "'")
    text = _FIELD.sub(r";\g<0>;", text).replace("_", " ")
    clauses = [" ".join(clause.split()) for clause in _CLAUSE_END.split(text)]
    earlier_states = {_was_pinned(clause) for clause in clauses}
    unchanged = bool(_NO_CHANGE.search(text))
    frames = frozenset(map(int, _FRAME.findall(text)))
    return Facts(
        records=tuple(_RECORD.findall(line)),
        frames=frames,
        blocks=frozenset(map(int, _BLOCK.findall(text))),
        victims=frozenset(block for block in map(_victim, clauses) if block is not None),
        was_read=frozenset(read for read in map(_was_read, clauses) if read is not None),
        refused=bool(_REFUSAL.search(text) or (_NO_ROOM.search(text) and not frames)),
        succeeded=bool(_SUCCESS.search(text)),
        already_pinned=unchanged or True in earlier_states,
        already_unpinned=unchanged or False in earlier_states,
    )


def _is_negated(clause: str) -> bool:
    return bool(_NEGATION.search(clause))


def _victim(clause: str) -> int | None:
    for pattern in _VICTIM_PATTERNS:
        if match := pattern.search(clause):
            return None if _is_negated(clause[: match.end()]) else int(match[1])
    return None


def _was_read(clause: str) -> bool | None:
    """The order matters: "already loaded" is a hit, and "loaded in memory" is a read."""
    for pattern, means_read in (_FOUND, False), (_READ, True), (_IN_MEMORY, False):
        match = pattern.search(clause)
        if match is None or (not means_read and re.search(_EVICT, clause[: match.start()])):
            continue  # "evicted from memory" is about the victim
        if pattern is _IN_MEMORY and re.search(r"\b(?:placed|put|stored|now|pinned)\b", clause):
            return None  # where it is afterwards says nothing of where it was
        # In "already in memory without I/O" the negation is about something else.
        negated = _is_negated(clause[: match.end()]) or re.match(
            r"\W*(?:no|none|false|0|(?:was |is )?not \w+)\W*$", clause[match.end() :]
        )
        return means_read != bool(negated)
    return None


def _was_pinned(clause: str) -> bool | None:
    if match := _WAS_STATE.search(clause):
        says_unpinned = any(match.groups())
        return says_unpinned if _is_negated(clause) else not says_unpinned
    return False if _NOT_PINNED.search(clause) else None
