//! Passes on the buckets' warnings, each kind of them once.

use foldhash::HashSet;

/// The first warning of each kind. One that has figures says that they are not those of the whole log.
pub(super) fn of_each_kind(warnings: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::default();
    let first = warnings.into_iter().filter(|warning| seen.insert(kind(warning)));
    first
        .map(
            |warning| {
                if warning.contains(char::is_numeric) { format!("In one part of the log: {warning}") } else { warning }
            },
        )
        .collect()
}

/// A warning without its figures and examples. The first quoted text stays, since it is usually a column's name.
fn kind(warning: &str) -> String {
    let pieces = warning.split('"').enumerate().filter(|(position, _)| position % 2 == 0 || *position == 1);
    // Leaving out every "s" makes a plural equal to its singular.
    pieces.flat_map(|(_, piece)| piece.chars()).filter(|letter| letter.is_alphabetic() && *letter != 's').collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn figures_and_examples_make_no_new_kind_but_a_column_does() {
        let warnings = [
            r#"In 1 row, "a" is "x"."#,
            r#"In 2,000 rows, "a" is "y"."#,
            r#"In 3 rows, "b" is "y"."#,
            "No time.",
            "No time.",
        ];
        let expected = [
            r#"In one part of the log: In 1 row, "a" is "x"."#,
            r#"In one part of the log: In 3 rows, "b" is "y"."#,
            "No time.",
        ];
        assert_eq!(super::of_each_kind(warnings.map(str::to_owned)), expected);
    }
}
