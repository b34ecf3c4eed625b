"""Text from students: reading it as their editors save it, and showing it safely."""

from __future__ import annotations

import codecs
import re

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_LONGEST_LINE = 400


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a one-byte code page, with LF line ends."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) or _is_utf8(data) else "latin-1"
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def printable(text: str) -> str:
    """Escapes control characters, so that a student's output cannot redraw a terminal."""
    return _CONTROL_CHARACTERS.sub(lambda match: ascii(match.group())[1:-1], text)


def excerpt(text: str, most_lines: int = 30) -> str:
    """The start of a text that may be huge."""
    lines = [line.rstrip() for line in text.strip("\n").split("\n")]
    shown = [
        line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "..."
        for line in lines[:most_lines]
    ]
    if len(lines) > most_lines:
        shown.append(f"... and {len(lines) - most_lines} more lines")
    return "\n".join(shown)
