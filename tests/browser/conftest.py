import os

import pytest

from tests.browser.lab import CHROMIUM, chromium, jupyterlab


@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("browser tests need Chromium on the PATH")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with jupyterlab(browser, tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def lab(server):
    server.errors.clear()
    yield server
    assert server.errors == []
