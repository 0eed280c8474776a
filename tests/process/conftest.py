import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def failing_sync(tmp_path_factory):
    """The library to preload."""
    built = tmp_path_factory.mktemp("preload") / "failing_sync.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", built, Path(__file__).with_name("failing_sync.c")], check=True)
    return built
