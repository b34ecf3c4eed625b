"""Headless Chromium for pages on this machine, and the program that writes them."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SOURCE_DIR = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ.get("MB_BUILD_DIR", SOURCE_DIR / "build")).resolve()

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--hide-scrollbars",
]


class Unavailable(Exception):
    """Something that the browser needs is not installed."""


def minibase(*arguments: str | Path, trace: str = "") -> str:
    """Runs the program with `trace` as its input, and returns what it printed."""
    command = [BUILD_DIR / "minibase", *arguments]
    return subprocess.run(command, input=trace, encoding="utf-8", stdout=subprocess.PIPE,
                          check=True).stdout


def find_program(*names: str) -> str:
    for name in names:
        if path := shutil.which(name):
            return path
    raise Unavailable(f"{names[0]} is not installed")


def set_view(driver: Any, width: int, height: int) -> None:
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})


@contextlib.contextmanager
def open_browser(width: int, height: int) -> Iterator[Any]:
    """Yields a Selenium driver whose view has that size."""
    try:
        from selenium import webdriver
        from selenium.webdriver.chrome.service import Service
    except ImportError as error:
        raise Unavailable("python3-selenium is not installed") from error

    options = webdriver.ChromeOptions()
    options.binary_location = find_program("chromium", "chromium-browser", "google-chrome")
    service = Service(find_program("chromedriver"))
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # or it will not start
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        for flag in [*FLAGS, *as_root, f"--user-data-dir={profile}"]:
            options.add_argument(flag)
        with webdriver.Chrome(service=service, options=options) as driver:
            set_view(driver, width, height)
            yield driver
