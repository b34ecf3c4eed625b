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

_NUMBER = r"\W{0,3}(?:number|num|no(?=\.)|index|id)?\W{0,3}f?(\d{1,9})"
_FRAME = re.compile(rf"\b(?:frame|slot|buffer){_NUMBER}")
_BLOCK = re.compile(rf"\b(?:file|block|page){_NUMBER}")

_MEMORY = r"(?:the |a |main )*(?:memory|ram\b|buffers?|pool|cache)"
_FOUND = re.compile(
    rf"\bhit\b|\bresident\b|\bcached\b|\bfrom {_MEMORY}|\balready (?:in|loaded|present|there)\b"
)
_READ = re.compile(
    r"\bfrom (?:the )?dis[ck]|\bdis[ck] (?:read|access)|\bi/?o\b|\bmiss(?:ed)?\b|\bfault\b"
    r"|\bread from (?:the |its )?(?:file\b(?! ?\d)|f\d+\.txt)|^(?:source\W+)?dis[ck]$"
    r"|\b(?:brought|bringing|loaded|loading|fetched)\b|\bread (?:file|block|page|in|into)\b"
)
_IN_MEMORY = re.compile(
    rf"\b(?:in|inside) {_MEMORY}|\b(?:found|present|buffered)\b|^(?:source\W+)?{_MEMORY}$"
)
_AFTERWARDS = re.compile(r"\b(?:placed|put|stored|now|pinned(?! frame))\b")
_ABSENT = re.compile(r"\babsent\b|(?:\bnot|n't) (?:currently )?(?:loaded|in (?:a|any) frame)")

_EVICT = r"\b(?:evict\w*|replac\w+|victim|remov\w+|eject\w+|dropp\w+|(?:swapp|kick)\w+ out)"
# SET replaces a record and UNPIN removes a pin, and neither is an eviction.
_OTHER_OBJECT = r"\b(?:record(?: #?\d+)?|pin|pinned flag|flag)\b"
_NO_EVICTION = re.compile(
    rf"\b(?:replac|remov)\w+ (?:the )?{_OTHER_OBJECT}"
    rf"|{_OTHER_OBJECT} (?:was |is |has been )?(?:replaced|removed)"
)
# What parts a victim from its verb, as in "block 7 (dirty) was written back and evicted".
_ASIDE = re.compile(
    r"(?<=\d)(?: \([a-z ]*\)| in frame \d+| (?:was )?(?:written|saved|flushed)[a-z ]* and){1,3}"
    r"(?= (?:was |is )?evicted)"
)
_VICTIM_PATTERNS = [
    re.compile(rf"{_BLOCK.pattern}(?:\.txt)? (?:was|is|is the|has been|had to be|got) {_EVICT}"),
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
_SUCCESS = re.compile(r"(?<!not )(?<!no )\bsuccess|\bsucceeded")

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
    absent: bool  # it says that the block is not in memory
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
    plain = _ASIDE.sub("", _NO_EVICTION.sub("changed", text))
    clauses = [" ".join(clause.split()) for clause in _CLAUSE_END.split(plain)]
    was_read = _transfers(clauses)
    earlier_states = {_was_pinned(clause) for clause in clauses}
    unchanged = bool(_NO_CHANGE.search(text))
    frames = frozenset(map(int, _FRAME.findall(text)))
    return Facts(
        records=tuple(_RECORD.findall(line)),
        frames=frames,
        blocks=frozenset(map(int, _BLOCK.findall(text))),
        victims=frozenset(block for block in map(_victim, clauses) if block is not None),
        was_read=was_read,
        absent=was_read == {True} or bool(_ABSENT.search(text)),
        refused=bool(_REFUSAL.search(text) or (_NO_ROOM.search(text) and not frames)),
        succeeded=bool(_SUCCESS.search(text)),
        already_pinned=unchanged or True in earlier_states,
        already_unpinned=unchanged or False in earlier_states,
    )


def _is_negated(clause: str) -> bool:
    return bool(_NEGATION.search(clause))


def _denies(clause: str, phrase: re.Match[str]) -> bool:
    """In "already in memory without I/O" the negation is about something else."""
    answered_no = r"\W*(?:no|none|false|0|(?:was |is )?not \w+)\W*$"
    before, after = clause[: phrase.end()], clause[phrase.end() :]
    return _is_negated(before) or bool(re.match(answered_no, after))


def _victim(clause: str) -> int | None:
    for pattern in _VICTIM_PATTERNS:
        if match := pattern.search(clause):
            return None if _is_negated(clause[: match.end()]) else int(match[1])
    return None


def _transfers(clauses: list[str]) -> frozenset[bool]:
    """After "read from disk", "and cached" says where the block is now, not where it was."""
    found: set[bool] = set()
    for clause in clauses:
        read = _was_read(clause)
        is_aftermath = True in found and not re.search(r"\b(?:hit|already|was)\b", clause)
        if read is not None and not is_aftermath:
            found.add(read)
    return frozenset(found)


def _was_read(clause: str) -> bool | None:
    """The order matters: "already loaded" is a hit, and "loaded in memory" is a read."""
    for pattern, means_read in (_FOUND, False), (_READ, True), (_IN_MEMORY, False):
        match = pattern.search(clause)
        if match is None or (not means_read and re.search(_EVICT, clause[: match.start()])):
            continue  # "evicted from memory" is about the victim
        if pattern is _IN_MEMORY and _AFTERWARDS.search(clause):
            return None  # where it is afterwards says nothing of where it was
        return means_read != _denies(clause, match)
    return None


def _was_pinned(clause: str) -> bool | None:
    if match := _WAS_STATE.search(clause):
        says_unpinned = any(match.groups())
        return says_unpinned == _denies(clause, match)
    return False if _NOT_PINNED.search(clause) else None
