"""Makes mutants of a file of C: copies with one small change each, chosen by rule and not by a
person, so that they do not share the blind spots of the tests. The file must be laid out as
clang-format does it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

_NOT_CODE = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\'', re.DOTALL)
_FUNCTION = re.compile(r"^\w[^\n(;=]*?(\w+)\([^;{]*\)\n(\{\n.*?^\})", re.MULTILINE | re.DOTALL)
_ENUM = re.compile(r"^(enum) (\{.*?\})", re.MULTILINE | re.DOTALL)
_STATEMENT = re.compile(r"(?<=[;{}: ]\n)\n*( +)([\w*+(-](?:[^;{}]|(?<=\))\{[^;]*?\})*;)")
_DECLARATION = re.compile(r"(?!return\b)\w+ [ *\w]*\w[\w\[\]]*(?: =|;|,)|(?:for|case|default)\b")
_CONDITION = re.compile(r"\b(?:if|while) \(")
_TOKEN = re.compile(r"(?<= )(?:[<>]=?|[=!]=|&&|\|\||[+-])(?=\s)|(?<!\.)\b(?:\d+|true|false)\b")
_OTHER_TOKEN = {"<": "<=", ">": ">=", "==": "!=", "&&": "||", "+": "-", "true": "false"}
_OTHER_TOKEN |= {new: old for old, new in _OTHER_TOKEN.items()}

Change = tuple[int, int, str]  # the text from the first offset to the second is replaced


@dataclass(frozen=True)
class Mutant:
    function: str
    name: str  # the function and the change; it stays when other lines of the file change
    text: str


def make_mutants(text: str) -> list[Mutant]:
    # The rules search `code`, in which comments and strings are blanks.
    code = _NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)
    mutants: dict[str, Mutant] = {}  # by their text
    names: Counter[str] = Counter()
    for body in [*_ENUM.finditer(code), *_FUNCTION.finditer(code)]:
        for rule in _drop_statements, _change_conditions, _change_tokens:
            for start, end, new in rule(text, code, *body.span(2)):
                changed = text[:start] + new + text[end:]
                name = f"{body[1]}: {_describe(text, (start, end, new))}"
                names[name] += 1
                name += f" (number {names[name]})" * (names[name] > 1)
                mutants.setdefault(changed, Mutant(body[1], name, changed))
    return list(mutants.values())


def _describe(text: str, change: Change) -> str:
    """Such as "if (step [< -> <=] count) {"."""
    start, end, new = change
    before = text[text.rfind("\n", 0, start) + 1:start].lstrip()[-24:]
    after = text[end:text.find("\n", end)].partition("/*")[0][:16]
    return " ".join(f"{before}[{text[start:end]} -> {new}]{after}".split())


def _drop_statements(text: str, code: str, start: int, end: int) -> Iterator[Change]:
    for statement in _STATEMENT.finditer(code, start, end):
        ends_function = statement[2].startswith("return") and len(statement[1]) == 4
        if not ends_function and not _DECLARATION.match(statement[2]):
            yield *statement.span(2), ";"


def _change_conditions(text: str, code: str, start: int, end: int) -> Iterator[Change]:
    """Negates each, makes it always true, and leaves out each part of an && or ||."""
    for keyword in _CONDITION.finditer(code, start, end):
        first, depth, joints = keyword.end(), 1, []
        last = first
        while depth := depth + {"(": 1, ")": -1}.get(code[last], 0):
            if depth == 1 and code.startswith(("&&", "||"), last):
                joints.append(last)
            last += 1
        yield first, last, f"!({text[first:last]})"
        yield first, last, "1"
        for part_start, joint in zip([first, *(each + 2 for each in joints)], joints):
            yield part_start, joint + 2, ""
        if joints:
            yield joints[-1], last, ""


def _change_tokens(text: str, code: str, start: int, end: int) -> Iterator[Change]:
    """Shifts a bound or a number by one, or turns an operator into its opposite."""
    for token in _TOKEN.finditer(code, start, end):
        if not token[0].isdigit():
            yield *token.span(), _OTHER_TOKEN[token[0]]
            continue
        for number in int(token[0]) - 1, int(token[0]) + 1:
            if number >= 0:
                yield *token.span(), str(number)
