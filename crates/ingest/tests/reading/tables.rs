use std::io::{Cursor, Write};

use crate::*;

const CLEAN: &str = "case,activity,timestamp,amount\n1,Café,2024-03-21 10:00:00,1234.5\n1,b,2024-03-22 10:00:00,2\n";

fn essence(log: &EventLog) -> (Vec<String>, Vec<Option<i64>>, Vec<String>) {
    (cases(log), log.times().to_vec(), values(log, "amount"))
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + CLEAN).encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("export/log.csv", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(CLEAN.as_bytes()).unwrap();
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace("1234.5", "1.234,5")),
        format!("Claims export\n,,,\n{}", CLEAN.replace('\n', "\n\n,,,\n")),
        CLEAN.replace("case,activity", " CASE ID , Activity").replace("1234.5", "\"1,234.50\""),
        CLEAN.replace("2024-03-21", "21/03/2024").replace("2024-03-22", "22/03/2024"),
        CLEAN.replace("2024-03-21 10:00:00", "3/21/24 10:00 AM").replace("2024-03-22 10:00:00", "3/22/24 10:00 AM"),
        CLEAN.replace("2024-03-21 10:00:00", "1711015200").replace("2024-03-22 10:00:00", "1711101600"),
        CLEAN.replace("2024-03-21 10:00:00", "45372.4166666667").replace("2024-03-22 10:00:00", "45373.4166666667"),
        CLEAN.replace("10:00:00", "12:00:00+02:00"),
    ];
    let binaries = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
        gzip(CLEAN.as_bytes()),
        zip.finish().unwrap().into_inner(),
    ];
    let expected = essence(&read(CLEAN));
    assert_eq!(
        (&expected.0[0][..], expected.1[0], &expected.2[0][..]),
        ("1: Café b", Some(1_711_015_200_000_000), "Float(1234.5)")
    );
    for content in texts.map(String::into_bytes).into_iter().chain(binaries) {
        assert_eq!(essence(&read(&content)), expected, "{}", String::from_utf8_lossy(&content));
    }
}

#[test]
fn the_columns_of_other_tools_are_known() {
    for header in [
        "case:concept:name,concept:name,time:timestamp",
        "Case ID,Activity,Complete Timestamp",
        "_CASE_KEY,ACTIVITY_EN,EVENTTIME",
        "processInstanceId,activityName,endTime",
        "case_id,activity,timestamp",
    ] {
        assert_eq!(cases(&read(format!("{header}\n1,b,2024-01-02\n1,a,2024-01-01\n"))), ["1: a b"], "{header}");
    }
    assert_refused("x,y\n1,a\n", &["--case-column", "\"x\", \"y\""]);
}

#[test]
fn ids_stay_text_and_na_is_missing_only_among_numbers() {
    let log = read("case,activity,diagnosis,dose,ok\n007,a,NA,NA,TRUE\n7,a,B,2,false\nNA,a,C,null,True\n1e5,a,,3,\n");
    assert_eq!(log.case_ids(), ["007", "7", "NA", "1e5"]);
    assert_eq!(values(&log, "diagnosis"), ["Text(\"NA\")", "Text(\"B\")", "Text(\"C\")", "-"]);
    assert_eq!(values(&log, "dose"), ["-", "Int(2)", "-", "Int(3)"]);
    assert_eq!(values(&log, "ok"), ["Bool(true)", "Bool(false)", "Bool(true)", "-"]);
}

#[test]
fn the_last_row_has_a_say_in_the_type() {
    let log = read(format!("case,activity,code\n{}1,a,7b\n", "1,a,7\n".repeat(5000)));
    assert_eq!(values(&log, "code")[0], "Text(\"7\")");
    assert_warns(&log, "\"7b\" on line 5002");
}

#[test]
fn what_could_be_read_in_two_ways_is_not_guessed() {
    let dates = "case,activity,time\n1,a,01/02/2024\n1,b,02/01/2024\n";
    assert_refused(dates, &["line 2", "01/02/2024", "--time-format"]);
    for (format, expected) in [("day-first", "1: b a"), ("month-first", "1: a b"), ("%d/%m/%Y", "1: b a")] {
        assert_eq!(cases(&read_with(dates, &options(|options| options.time_format = Some(format.into())))), [expected]);
    }
    assert_refused("case;activity;amount\n1;a;1.234\n", &["line 2", "--decimal"]);
}

#[test]
fn events_sort_by_full_time_then_sort_key_then_file_order() {
    let at = |fraction: &str| format!("2024-01-01T00:00:00.{fraction}");
    let rows = [
        ("1,d", at("000000002"), 1),
        ("2,x", at("0"), 1),
        ("1,untimed", String::new(), 9),
        ("1,b", at("000000001"), 2),
        ("1,c", at("000000001"), 2),
        ("1,a", at("000000001"), 1),
    ];
    let log = read(
        "case,activity,timestamp,sorting\n".to_owned()
            + &rows.map(|(event, time, key)| format!("{event},{time},{key}\n")).concat(),
    );
    assert_eq!(cases(&log), ["1: a untimed b c d", "2: x"]);
    assert_warns(&log, "No time is given for 1 event");
}

#[test]
fn local_times_in_a_gap_or_an_overlap_are_read() {
    let table = "case,activity,timestamp\n1,gap,2024-03-31 02:30\n1,overlap,2024-10-27 02:30\n";
    let log = read_with(table, &options(|options| options.timezone = Some("Europe/Amsterdam".into())));
    assert_eq!(log.times(), [Some(1_711_848_600_000_000), Some(1_729_989_000_000_000)]);
}

#[test]
fn a_bad_row_stops_the_read_or_is_set_aside() {
    let header = "case,activity,timestamp\n1,\"two\nlines\",2024-01-01\n";
    for (row, parts) in [
        (",a,2024-01-01", ["case", "empty"]),
        ("2,a", ["2 fields", "timestamp"]),
        ("2,a,2024-19-01", ["2024-19-01", "timestamp"]),
    ] {
        let table = format!("{header}{row}\n3,a,2024-01-02\n");
        assert_refused(&table, &["log, line 4", parts[0], parts[1], "--skip-bad-rows"]);
        let log = read_with(&table, &options(|options| options.skip_bad_rows = true));
        assert_eq!(
            (log.case_ids().len(), log.bad_rows()[0].line, log.bad_rows()[0].fields.join(",")),
            (2, 4, row.to_owned())
        );
    }
    assert_refused(format!("{header}2,\"a,2024-01-01\n"), &["line 4", "never closed"]);
}

#[test]
fn marked_columns_belong_to_the_case() {
    let log = read("Case ID,Activity,Variant,(case) region,case:size\n1,a,Variant 1,North,3\n1,,Variant 1,North,\n");
    assert_eq!(
        log.case_columns().iter().map(|column| column.name()).collect::<Vec<_>>(),
        ["Variant", "region", "size"]
    );
    assert_eq!((cases(&log), log.activity_count()), (vec!["1: a (no activity)".to_owned()], 1));
}

#[test]
fn a_zip_entry_may_start_with_a_point_and_a_slash() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["./log.csv", "./.hidden.csv", "./__MACOSX/log.csv"] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(CLEAN.as_bytes()).unwrap();
    }
    assert_eq!(essence(&read(zip.finish().unwrap().into_inner())), essence(&read(CLEAN)));
}

#[test]
fn a_row_of_totals_is_no_case() {
    let log = read(format!("{CLEAN}Total,,,1236.5\n"));
    assert_eq!(essence(&log), essence(&read(CLEAN)));
    assert_warns(&log, "totals, with no activity, first on line 4");
    assert_eq!(cases(&read("case,activity\nTotal,a\n")), ["Total: a"]);
}
