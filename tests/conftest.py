import os

import pytest
from hypothesis import HealthCheck, settings

import soilbatch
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
