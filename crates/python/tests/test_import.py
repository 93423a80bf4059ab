"""What `import tracekin` loads, and what it leaves until it is used."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "program",
    [
        "import sys, tracekin.__main__; assert not {'polars', 'numpy'} & set(sys.modules)",
        "import tracekin; assert set(tracekin.__all__) <= set(dir(tracekin)) and not hasattr(tracekin, 'clusters')",
        "from tracekin import *; import tracekin; assert set(tracekin.__all__) <= set(globals())",
    ],
    ids=["the command needs no tables", "names are listed before they are loaded", "every name can be imported"],
)
def test_in_a_new_process(program):
    subprocess.run([sys.executable, "-c", program], check=True)
