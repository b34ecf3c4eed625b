"""Ten times the steps and frames cost `explain` about ten times as much. Prints TAP.

Valgrind counts instructions, so the speed and the load of the machine do not matter. One run
compares all policies, and each function of the program is judged by itself. A walk through the
frames in one policy would be lost in the total, but that function grows a hundredfold.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from browser import BUILD_DIR, minibase

SMALL = 40  # frames
MOST_GROWTH = 30  # ten, and a logarithm, with room for chance
NEGLIGIBLE = 100  # instructions for each step, in all policies together


def make_trace(frames: int) -> str:
    """Hits in the middle of the policies' orders, evictions, and pins that are held."""
    chance = random.Random(1)
    lines = [f"pin {page}" for page in range(1, frames // 10)]
    lines += [f"read {page}" for page in range(1, frames)]
    for _ in range(frames):
        lines += [f"{verb} {chance.randrange(1, frames * 3 // 2)}" for verb in ("read", "!flush")]
    return "\n".join(lines)


def count_instructions(policies: str, frames: int) -> Counter[str]:
    with tempfile.TemporaryDirectory() as scratch:
        counts = Path(scratch, "counts")
        subprocess.run(["valgrind", "--tool=cachegrind", "--cache-sim=no", "--branch-sim=no",
                        f"--cachegrind-out-file={counts}", str(BUILD_DIR / "minibase"),
                        "explain", "-", "--policy", policies, "--frames", str(frames),
                        "--steps", f"{2 * frames}-"],
                       input=make_trace(frames), text=True, capture_output=True, check=True)
        by_function: Counter[str] = Counter()
        function = ""
        for line in counts.read_text(encoding="utf-8").splitlines():
            if line.startswith("fn="):
                function = line[3:]
            elif line[:1].isdigit():
                by_function[function] += int(line.split()[1])
        return by_function


def main() -> int:
    if not shutil.which("valgrind") or os.environ.get("MB_SANITIZER"):
        print("1..0 # SKIP it needs Valgrind, and a build without a sanitizer")
        return 0
    names = re.findall(r"(?m)^([a-z0-9][a-z0-9-]*)  ", minibase("policies"))
    assert {"sieve", "opt"} <= set(names), names
    policies = ",".join([*names, "lru:order=pin"])
    small, large = count_instructions(policies, SMALL), count_instructions(policies, 10 * SMALL)
    floor = NEGLIGIBLE * len(make_trace(10 * SMALL).splitlines())
    faults = [f"# {function}: {small[function]} instructions, then {count}"
              for function, count in large.items()
              if count > max(floor, MOST_GROWTH * small[function])]
    print(*faults, f"# in all: {small.total()} instructions, then {large.total()}", sep="\n")
    print(f"{'not ok' if faults else 'ok'} 1 no_function_grows_with_the_square_of_the_pool\n1..1")
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:
        if "debuginfo reader" not in (error.stderr or ""):
            raise
        print("1..0 # SKIP this Valgrind cannot read the compiler's debugging information")
