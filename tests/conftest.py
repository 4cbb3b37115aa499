import os
import shutil

# The tests run on every core already, and on small frames more threads in each process only wait for one another.
os.environ.setdefault("POLARS_MAX_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

import soilbatch
from postgres_server import programs, server
from support import DEMO

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# A fault in a command must show as a traceback, which fails its test.
os.environ["SOILBATCH_DEBUG"] = "1"


@pytest.fixture(scope="session")
def demo_store(tmp_path_factory):
    """Shared by many tests, so none may change it."""
    store = tmp_path_factory.mktemp("demo")
    soilbatch.run(DEMO, store, dashboard=False)
    return store


FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update "
    "--disable-sync"
)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=FLAGS.split())
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def running():
    """A PostgreSQL server of the tests' own."""
    if not programs():
        pytest.skip("PostgreSQL's initdb is not installed")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        patch.setenv("PGPASSFILE", "no such file")
        with server() as first:
            yield first


@pytest.fixture
def db(running):
    return running.new_database()
