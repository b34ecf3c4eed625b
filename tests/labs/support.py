"""What the tests of the labs share: where things are, and results in TAP."""

import os
import sys
import tempfile
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MB_BUILD_DIR", SOURCE / "build")).resolve()
CACHE = BUILD / "labs/cache"
sys.path.insert(0, str(SOURCE))

from labs.grader.grading import Setting  # noqa: E402
from labs.teacher.answers import answer_files  # noqa: E402


def teachers_setting(lab, **changes):
    return Setting(BUILD, CACHE, answer=answer_files(lab), **changes)


class Skip(Exception):
    pass


def need_full_effort():
    if os.environ.get("MB_TEST_EFFORT") == "light":
        raise Skip("not at light effort")


def has_long_effort():
    """As in `make check-grader`."""
    return os.environ.get("MB_TEST_EFFORT") == "long"


def expect(condition, message):
    if not condition:
        raise AssertionError(message)


def expect_equal(actual, expected):
    expect(actual == expected, f"expected {expected!r}, got {actual!r}")


def expect_contains(text, part):
    expect(part in text, f"expected {part!r} in:\n{text}")


def tests_in(namespace):
    return {name[5:]: test for name, test in namespace.items() if name.startswith("test_")}


def run_tests(tests, workers=1):
    """Gives each test an empty directory, and exits. Arguments choose tests by part of the name."""
    chosen = [name for name in tests if any(part in name for part in sys.argv[1:] or [""])]

    def attempt(name):
        with tempfile.TemporaryDirectory(prefix="minibase-test-") as directory:
            try:
                note = tests[name](Path(directory))
            except Skip as reason:
                return True, f"{name} # SKIP {reason}"
            except Exception:
                return False, f"{name}\n" + traceback.format_exc(-3).strip()
        return True, f"{name} ({note})" if note else name

    all_passed = True
    with ThreadPoolExecutor(workers) as pool:
        for number, (passed, text) in enumerate(pool.map(attempt, chosen), 1):
            print("ok" if passed else "not ok", number, text.replace("\n", "\n# "), flush=True)
            all_passed &= passed
    print(f"1..{len(chosen)}")
    sys.exit(0 if all_passed else 1)
