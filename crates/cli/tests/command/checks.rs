//! Proves that `.ci/checked.toml` takes effect, since the release profile alone checks nothing.

use std::hint::black_box;
use std::panic::catch_unwind;

use crate::support::skip;

#[test]
fn overflow_and_debug_assertions_are_checked() {
    if !cfg!(debug_assertions) && std::env::var_os("TRACEKIN_REQUIRE_CHECKS").is_none() {
        return skip("the build has no debug assertions");
    }
    assert!(catch_unwind(|| black_box(u8::MAX) + 1).is_err(), "overflow is not checked");
    assert!(catch_unwind(|| debug_assert!(black_box(false))).is_err(), "debug assertions are off");
}
