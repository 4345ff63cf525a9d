"""Headless Chromium, with WebGL in software and none of its own traffic."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
# Otherwise the rest of the page is drawn by the simulated graphics card too, which is slow.
_PLAIN_PAGE = ["--disable-gpu-compositing", "--disable-gpu-rasterization"]


@contextmanager
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.fail(
            "This test needs chromium on the PATH. On Debian, `make test` installs it.", pytrace=False
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_FLAGS + _SOFTWARE_WEBGL + _PLAIN_PAGE)
