import os

import pytest

from tracekin import _native


def test_the_native_module_is_built_with_checks():
    if not _native.IS_CHECKED and "TRACEKIN_REQUIRE_CHECKS" not in os.environ:
        pytest.skip("the build has no debug assertions")
    assert _native.IS_CHECKED, "build it with --config .ci/checked.toml"
