import os
import subprocess
import sys
from pathlib import Path

import pytest

import tracekin

PROJECT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def project():
    return PROJECT


@pytest.fixture(scope="session")
def example():
    return PROJECT / "data/example.xes"


@pytest.fixture(scope="session")
def example_run(example):
    return tracekin.cluster(example, k=4)


@pytest.fixture(scope="session")
def real():
    if "TRACEKIN_LOGS" not in os.environ:
        pytest.skip("TRACEKIN_LOGS is not set")
    return Path(os.environ["TRACEKIN_LOGS"], "real")


@pytest.fixture(params=["example", "sepsis"])
def log(request, example):
    return example if request.param == "example" else request.getfixturevalue("real") / "sepsis.xes.gz"


@pytest.fixture(scope="session")
def scripts():
    """Where the packages' commands are installed."""
    return Path(sys.executable).parent


@pytest.fixture(scope="session")
def command(scripts):
    return lambda *arguments: (
        subprocess.run([scripts / "tracekin", *map(str, arguments)], check=True, capture_output=True, text=True).stdout
    )
