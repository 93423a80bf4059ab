use tracekin_ingest::EventLog;

use crate::read;

fn log_of(cases: &[&str]) -> EventLog {
    let rows = cases.iter().map(|case| {
        let minutes = case.len();
        format!(
            "{case},do {case},2024-01-01 10:00,start,x\n{case},do {case},2024-01-01 10:0{minutes},complete,{case}\n"
        )
    });
    read(format!("case,activity,timestamp,lifecycle:transition,note\n{}", rows.collect::<String>()))
}

#[test]
fn the_kept_cases_are_as_if_read_alone() {
    let (mut kept, alone) = (log_of(&["a", "bb", "ccc"]), log_of(&["bb", "ccc"]));
    kept.retain_cases(&[false, true, true]);
    assert_eq!(kept.to_frame(&[0, 1], None).unwrap(), alone.to_frame(&[0, 1], None).unwrap());
    let durations = |log: &EventLog| log.attribute("@duration").unwrap().numbers();
    assert_eq!((kept.activities(), durations(&kept)), (alone.activities(), durations(&alone)));
}
