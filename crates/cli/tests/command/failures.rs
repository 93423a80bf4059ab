#[cfg(unix)]
use std::process::Stdio;

use crate::support::*;

#[test]
fn a_failure_names_its_cause_and_leaves_nothing() {
    let folder = TestFolder::new();
    folder.write("cut.xes", &folder.read("log.xes")[..5000]);
    folder.write("typo.toml", "[input]\npath = 'log.xes'\n[cluster]\nmethd = 'dbscan'\n");
    folder.write("negative.toml", "[insert]\n'Pay claim' = -1\n");
    folder.write("forbidden.toml", "[default]\ninsert = inf\ndelete = inf\n");
    let before = folder.list("");
    let failures: [(&str, i32, &[&str]); 12] = [
        ("missing.xes", 1, &["missing.xes"]),
        ("cut.xes", 1, &["cut.xes, line", "cut short"]),
        ("log.csv --case-column case:concept:nam", 1, &["Did you mean \"case:concept:name\""]),
        ("log.xes --attributes amont", 1, &["Did you mean \"amount\""]),
        ("log.xes -k 241", 1, &["240 distinct traces"]),
        ("log.xes --memory 100k", 1, &["needs 112 KiB", "--memory"]),
        ("log.xes --distance weighted --costs forbidden.toml", 1, &["C-0", "inf"]),
        ("log.xes --distance weighted --costs negative.toml", 2, &["negative.toml, line 2"]),
        ("typo.toml", 2, &["typo.toml, line 4", "Did you mean \"method\""]),
        ("log.xes -k 0", 2, &["-k cannot be"]),
        ("log.xes --swap-cost NaN", 2, &["--swap-cost cannot be"]),
        ("log.xes --no-such-flag", 2, &["--no-such-flag"]),
    ];
    for (arguments, code, parts) in failures {
        folder.fails(&format!("run {arguments} -o new/run"), code, parts);
        assert_eq!(folder.list(""), before, "{arguments}");
    }
}

#[test]
fn only_force_replaces_a_result_and_nothing_touches_other_files() {
    let folder = TestFolder::new();
    folder.text("run log.xes -k 3 --method hierarchical -o run");
    folder.write("run/notes.txt", "mine");
    let earlier = folder.read("run/run.json");
    folder.fails("run log.xes -o run", 1, &["--force"]);
    folder.fails("run log.xes -o run --force -k 999", 1, &["999"]);
    assert_eq!(folder.read("run/run.json"), earlier);
    folder.text("run log.xes -k 2 -o run --force");
    assert!(folder.read("run/notes.txt") == "mine" && !folder.path("run/linkage.parquet").exists());

    folder.write("other/cases.parquet", "mine");
    folder.fails("run log.xes -o other --force", 1, &["not written by tracekin"]);
    assert_eq!(folder.read("other/cases.parquet"), "mine");
}

#[test]
fn a_closed_pipe_and_quiet_are_silent() {
    let folder = TestFolder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    for output in [
        folder.command("inspect log.xes").stdout(writer).output(),
        folder.command("run log.xes -o run --quiet").output(),
    ] {
        let output = output.unwrap();
        assert!(output.status.success() && output.stderr.is_empty() && output.stdout.is_empty());
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_earlier_result_whole() {
    let folder = TestFolder::new();
    folder.text("run log.xes -k 2 -o run");
    let before = (folder.list("run"), folder.read("run/run.json"));
    let mut child =
        folder.command("run /dev/stdin -o run --force").stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is reading by the time this returns.
    std::io::Write::write_all(&mut stdin, folder.read("log.xes").as_bytes()).unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}; sleep 0.3", child.id())])
            .status()
            .unwrap()
            .success()
    );
    drop(stdin);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((folder.list("run"), folder.read("run/run.json")), before);
}

#[test]
fn text_from_a_log_cannot_act_on_the_terminal() {
    let folder = TestFolder::new();
    folder.write(
        "odd.csv",
        "case,activity,\u{1b}[2Jnote\n\u{9b}1,\u{1b}]0;x\u{7}a,\u{1b}[1m\n2,b,x\n2,\u{1b}]0;x\u{7}a,y\n",
    );
    for arguments in [
        "inspect odd.csv",
        "run odd.csv -o run",
        "similar odd.csv --to 2",
        "diff odd.csv 2 \u{9b}1",
        "graph-diff run --clusters 0,1",
    ] {
        let printed = folder.text(arguments);
        assert!(printed.contains("\\u{") && !printed.contains(|c: char| c.is_control() && c != '\n'), "{printed}");
    }
    assert!(!folder.text("similar odd.csv --to 2 --json").contains('\u{9b}'));
}
