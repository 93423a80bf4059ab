use tracekin_ingest::{EncodeOptions, Encoding, Scale};

use crate::*;

#[test]
fn auto_leaves_out_what_says_nothing_about_behaviour() {
    let row = |n: usize| {
        format!(
            "{n},{},a,2024-01-01,2024-02-{:02},x,t{n},{amount},{amount},{}\n",
            n / 2,
            1 + n % 9,
            100 + n % 3,
            amount = n % 7
        )
    };
    let log = read(
        "row,case,activity,timestamp,due,site,ticket,amount,copy,resource\n".to_owned()
            + &(0..60).map(row).collect::<String>(),
    );
    let choices = Encoding::learn(&log, &EncodeOptions::default()).unwrap().choices;
    let used: Vec<(&str, &str)> =
        choices.iter().filter(|choice| choice.used).map(|choice| (&*choice.name, &*choice.kind)).collect();
    assert_eq!(used, [("amount", "number"), ("resource", "category")]);
    for (name, reason) in
        [("row", "row number"), ("due", "date"), ("site", "constant"), ("ticket", "identifier"), ("copy", "copy")]
    {
        assert!(choices.iter().any(|choice| choice.name == name && choice.reason.contains(reason)), "{name}");
    }
}

#[test]
fn numbers_are_scaled_as_defined() {
    let log = read(
        "case,activity,timestamp,x\n1,a,2024-01-01 00:00,10\n1,a,2024-01-01 00:01,20\n1,a,2024-01-01 00:03,20\n1,a,2024-01-01 00:04,50\n1,a,2024-01-01 00:04,\n",
    );
    let scaled = |name: &str, scale| {
        let mut options = EncodeOptions::default();
        (options.attributes, options.scale) = (vec![name.to_owned()], scale);
        let traces = Encoding::learn(&log, &options).unwrap().encoding.apply(&log).unwrap().collapsed.traces;
        traces.trace(0).iter().map(|&event| traces.values(event)[0]).collect::<Vec<f64>>()
    };
    assert_eq!(scaled("x", Scale::Rank), [0.25, 0.75, 0.75, 1.0, 0.0]);
    assert_eq!(scaled("x", Scale::Minmax), [0.0, 0.25, 0.25, 1.0, 0.0]);
    assert_eq!(scaled("@wait", Scale::None), [0.0, 60.0, 120.0, 60.0, 0.0]);
    assert_eq!(scaled("@elapsed", Scale::None), [0.0, 60.0, 180.0, 240.0, 240.0]);
}
