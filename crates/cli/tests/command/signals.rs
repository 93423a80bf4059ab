//! A signal stops the command, unless it was ignored when the command started.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::*;

/// Sends a signal to a run that is reading its log, and returns the exit code and whether there is a result.
fn outcome(ignored: &str, sent: &str) -> (Option<i32>, bool) {
    let folder = TestFolder::new();
    let script = format!("trap '' {ignored}; exec \"$0\" run /dev/stdin -k 2 -o run --no-report --quiet");
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_tracekin")]);
    let mut child = shell.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is reading by the time this returns.
    stdin.write_all(folder.read("log.xes").as_bytes()).unwrap();
    let kill = format!("kill -{sent} {}; sleep 0.3", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    drop(stdin);
    (child.wait().unwrap().code(), folder.path("run/cases.parquet").exists())
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    for signal in ["HUP", "INT", "TERM"] {
        assert_eq!(outcome(signal, signal), (Some(0), true), "{signal}");
    }
}

#[test]
fn under_nohup_termination_still_stops_a_run_in_good_order() {
    assert_eq!(outcome("HUP", "TERM"), (Some(130), false));
}
