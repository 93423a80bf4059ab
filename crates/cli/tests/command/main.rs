//! End-to-end tests, which drive the built command.

mod checks;
mod compare;
mod failures;
mod old_runs;
mod real_logs;
mod reuse;
mod run;
#[cfg(unix)]
mod signals;
mod support;
