"""Draws the pictures of the manual from the real pages: pictures.py DIRECTORY."""

import random
import sys
import tempfile
from pathlib import Path

from browser import Unavailable, minibase, open_browser

LESSON = "A B\nwrite C\nD\npin B\nA\nwrite E\nA D F\nunpin B\nC A B E D A F C B\n"


def make_workload() -> str:
    """Skewed look-ups in an index, interrupted by scans of a table."""
    chance = random.Random(1)
    pages: list[int] = []
    for _ in range(30):
        pages += [int(3000 ** chance.random()) for _ in range(2000)]
        pages += range(10_000, 10_600)
    return "\n".join(map(str, pages))


def draw(directory: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, open_browser(1100, 1100) as driver:
        player, chart = Path(scratch, "player.html"), Path(scratch, "chart.html")
        compared = Path(scratch, "compared.html")
        minibase("explain", "-", "--policy", "clock", "--frames", "4", "--html", player,
                 trace=LESSON)
        driver.get(player.as_uri() + "#10")
        driver.find_element("tag name", "body").screenshot(str(directory / "explain.png"))

        minibase("explain", "-", "--policy", "lru,arc,opt", "--frames", "3", "--html", compared,
                 trace="A B A C D B E A C B D A")
        driver.get(compared.as_uri() + "#7")
        driver.find_element("tag name", "body").screenshot(str(directory / "compare.png"))

        minibase("sim", "-", "--policy", "lru,fifo,mru,lru-k,lirs", "--frames",
                 "25,50,100,200,400,800,1600,3200", "--html", chart, trace=make_workload())
        driver.get(chart.as_uri())
        driver.execute_script("document.querySelectorAll('#plot ~ *').forEach((e) => e.remove())")
        driver.find_element("tag name", "body").screenshot(str(directory / "sim.png"))


if __name__ == "__main__":
    try:
        draw(Path(sys.argv[1]))
    except Unavailable as error:
        sys.exit(str(error))
