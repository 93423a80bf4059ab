use crate::*;

fn event(name: &str, more: &str) -> String {
    format!(r#"<event><string key="concept:name" value="{name}"/>{more}</event>"#)
}

fn trace(id: &str, events: &str) -> String {
    format!(r#"<trace><string key="concept:name" value="{id}"/>{events}</trace>"#)
}

fn time(value: &str) -> String {
    format!(r#"<date key="time:timestamp" value="{value}"/>"#)
}

#[test]
fn nested_attributes_do_not_leak() {
    let inner = r#"<string key="concept:name" value="leak"/>"#;
    let more = format!(
        r#"<int key="n" value="1">{inner}</int><list key="l"><values>{inner}</values></list><container key="c">{inner}</container>"#
    );
    let log = read(format!("<log>{}</log>", trace("1", &event("a &amp; &#98;", &more))));
    assert_eq!((cases(&log), values(&log, "n")), (vec!["1: a & b".to_owned()], vec!["Int(1)".to_owned()]));
    assert_warns(&log, "\"c\", \"l\"");
}

#[test]
fn globals_only_fill_gaps_and_placeholders_are_no_data() {
    let globals = format!(
        r#"<global scope="event"><string key="team" value="desk"/><string key="who" value="__INVALID__"/>{}</global>"#,
        time("1970-01-01T00:00:00Z")
    );
    let events = event("a", r#"<string key="team" value="field"/><string key="who" value="x"/>"#) + &event("b", "");
    let log = read(format!("<log>{globals}{}</log>", trace("1", &events)));
    assert_eq!(values(&log, "team"), ["Text(\"field\")", "Text(\"desk\")"]);
    assert_eq!((values(&log, "who")[1].as_str(), log.times()), ("-", &[None, None][..]));
}

#[test]
fn a_classifier_may_quote_its_keys() {
    let events = event("a", r#"<string key="the state" value="done"/>"#);
    let xml = format!(r#"<log><classifier name="Both" keys="concept:name 'the state'"/>{}</log>"#, trace("1", &events));
    assert_eq!(cases(&read_with(xml, &options(|options| options.classifier = Some("Both".into())))), ["1: a+done"]);
}

#[test]
fn traces_stay_apart_and_in_file_order() {
    let backwards = event("b", &time("9999-01-01T02:00:00+02:00")) + &event("a", &time("2024/01/01 00:00:00"));
    let log = read(format!("<log>{}{}<trace/></log>", trace("1", &backwards), trace("1", &event("c", &time("?")))));
    assert_eq!(cases(&log), ["1: b a", "1#2: c", "trace#3: "]);
    assert_eq!(log.times(), [Some(253_370_764_800_000_000), Some(1_704_067_200_000_000), None]);
    assert_warns(&log, "backwards");
}

#[test]
fn a_key_with_several_types_loses_no_value() {
    let events = event("a", r#"<int key="code" value="1"/><int key="n" value="1"/>"#)
        + &event("a", r#"<string key="code" value="1b"/><float key="n" value="1.5"/>"#);
    let log = read(format!("<log>{}</log>", trace("1", &events)));
    assert_eq!(
        [values(&log, "code"), values(&log, "n")],
        [["Text(\"1\")", "Text(\"1b\")"], ["Float(1.0)", "Float(1.5)"]]
    );
}

#[test]
fn a_declared_encoding_is_honoured() {
    let xml = format!(
        r#"<?xml version="1.0" encoding="ISO-8859-2"?><x:log xmlns:x="urn:x">{}</x:log>"#,
        trace("1", &event("Łódź", ""))
    );
    assert_eq!(cases(&read(encoding_rs::ISO_8859_2.encode(&xml).0)), ["1: Łódź"]);
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let xml = format!("<log>{}</log>", trace("1", &event("a", "")).repeat(2));
    for content in [gzip(xml.as_bytes()), xml.into_bytes()] {
        for length in 0..content.len() {
            assert_refused(&content[..length], &["log"]);
        }
    }
}

#[test]
fn entities_and_web_pages_are_refused_by_name() {
    for definition in [r#""expanded""#, r#"SYSTEM "other.xml""#] {
        assert_refused(
            format!("<!DOCTYPE log [<!ENTITY e {definition}>]><log>{}</log>", trace("&e;", "")),
            &["&e;", "entity"],
        );
    }
    assert_refused("<!DOCTYPE html>\n<html><body>Sign in</body></html>", &["HTML page"]);
}
