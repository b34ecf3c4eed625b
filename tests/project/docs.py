"""The manual says only what is so: its commands run, its excerpts match and its links lead somewhere.

A block marked `console` is run. Its `$ ` lines are commands, in order and in one empty directory
for each page, with `examples/` and `data/` linked in. The lines below a command are what it prints;
a line of `...` stands for any lines. A block after `<!-- from: FILE -->` is an excerpt of FILE.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(os.environ.get("MB_SOURCE_DIR", Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get("MB_BUILD_DIR", SOURCE / "build"))
BLOCK = re.compile(r"(?:<!-- from: (\S+) -->\n+)?^```(\w*)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def matches(expected, actual):
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + r" *\n"
        for line in expected.rstrip("\n").splitlines()
    )
    return re.fullmatch(pattern, actual.rstrip("\n") + "\n" if actual.strip() else "") is not None


def command_faults(text):
    environment = dict(
        os.environ,
        PATH=f"{BUILD}{os.pathsep}{os.environ['PATH']}",
        PKG_CONFIG_PATH=str(BUILD),
    )
    with tempfile.TemporaryDirectory() as place:
        Path(place, "examples").symlink_to(SOURCE / "doc" / "examples")
        Path(place, "data").symlink_to(SOURCE / "data")
        for _, kind, block in BLOCK.findall(text):
            for command, expected in COMMAND.findall(block) if kind == "console" else []:
                actual = subprocess.run(
                    ["bash", "-c", command], cwd=place, env=environment, text=True, timeout=300,
                    stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                ).stdout
                if not matches(expected, actual):
                    yield f"$ {command}\nthe page says:\n{expected}but it prints:\n{actual}"


def excerpt_faults(text):
    for name, _, block in BLOCK.findall(text):
        if name and block not in (SOURCE / name).read_text():
            yield f"this is not in {name}:\n{block}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def link_faults(page, text):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link to {name}#{anchor} leads nowhere"


def page_faults(page):
    text = page.read_text()
    yield from command_faults(text)
    yield from excerpt_faults(text)
    yield from link_faults(page, text)
    if page.parent.name == "doc" and f"(doc/{page.name})" not in (SOURCE / "README.md").read_text():
        yield "README.md does not list this page"


def own_faults():
    wrong = "```console\n$ echo a; echo b\na\n```\n<!-- from: README.md -->\n```c\n?!\n```\n[x](y)\n"
    found = [*command_faults(wrong), *excerpt_faults(wrong), *link_faults(SOURCE / "x", wrong)]
    if len(found) != 3:
        yield f"a page with three faults gave {found}"


def main():
    pages = [SOURCE / "README.md", *sorted(SOURCE.glob("doc/*.md"))]
    tests = [("a wrong page is noticed", own_faults())]
    tests += [(page.relative_to(SOURCE), page_faults(page)) for page in pages]
    print(f"1..{len(tests)}")
    failures = 0
    for number, (name, faults) in enumerate(tests, 1):
        report = "\n".join(faults)
        failures += bool(report)
        print(f"{'not ok' if report else 'ok'} {number} {name}")
        print("".join(f"# {line}\n" for line in report.splitlines()), end="", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
