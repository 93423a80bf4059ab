//! Writes settings as a command that can be pasted into a POSIX shell.

use std::path::Path;

use serde_json::Value;

use super::fields::Settings;
use super::setting::{Form, Group, Setting};

impl Settings {
    /// The `run` that clusters `log` as these settings do. It names no output.
    pub(crate) fn run_command(&self, log: &Path) -> String {
        let log = log.to_string_lossy();
        let mut words =
            vec!["tracekin".into(), "run".into(), if log.starts_with('-') { format!("./{log}") } else { log.into() }];
        for (setting, value) in self.changed().into_iter().filter(|(setting, _)| setting.group != Group::Output) {
            if let Form::Switch = setting.form {
                words.push(setting.flag());
            }
            for text in texts(setting, &value) {
                // A value that starts with a hyphen would be taken for a flag.
                words.extend(if text.starts_with('-') {
                    vec![format!("{}={text}", setting.flag())]
                } else {
                    vec![setting.flag(), text]
                });
            }
        }
        words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
    }
}

/// The value for each time that the flag is given.
fn texts(setting: &Setting, value: &Value) -> Vec<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match (setting.form, value) {
        (Form::Switch, _) => Vec::new(),
        (Form::List, Value::Array(items)) if items.is_empty() => vec!["none".to_owned()],
        (Form::List, Value::Array(items)) => vec![items.iter().map(plain).collect::<Vec<_>>().join(",")],
        (_, Value::Array(items)) => items.iter().map(plain).collect(),
        (_, Value::Object(weights)) => weights.iter().map(|(name, weight)| format!("{name}={weight}")).collect(),
        _ => vec![plain(value)],
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-./:,@+=".contains(letter);
    match !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
