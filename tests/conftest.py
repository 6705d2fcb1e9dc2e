import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from support import short

import skyhop

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_configure(config):
    """Where no bytecode may be written, every command would compile its modules anew."""
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        scratch = tempfile.TemporaryDirectory(prefix="bytecode-", ignore_cleanup_errors=True)
        os.environ["PYTHONPYCACHEPREFIX"] = scratch.name
        config.add_cleanup(scratch.cleanup)


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """A whole result folder of a video route. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("stored") / "result"
    skyhop.run(short({"sampling.long_run_check": True}), folder, series=True)
    return folder
