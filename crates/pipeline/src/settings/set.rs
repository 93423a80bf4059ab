//! Sets a setting by its name.

use serde_json::Value;
use tracekin_model::text::{self, printable, quote};

use super::fields::Settings;
use super::list::SETTINGS;
use super::parse::Parsed;
use super::setting::{Group, Setting};
use crate::Error;

impl Settings {
    /// Sets one setting by its name in snake_case, as in a pipeline file, or `threads` or `memory`.
    ///
    /// A list may be given as text with commas, and a number as text.
    ///
    /// # Errors
    /// The name is unknown, or the value does not suit it.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.try_set(key, &value.into()).map_err(Error::Setting)
    }

    pub(super) fn try_set(&mut self, key: &str, value: &Value) -> Parsed<()> {
        let Some(setting) = SETTINGS.iter().find(|setting| setting.key == key) else {
            let advice = text::suggest(key, SETTINGS.iter().map(|setting| setting.key));
            return Err(format!("{} is not a setting. {advice}", quote(key)));
        };
        (setting.store)(self, value).map_err(|problem| {
            format!("{key} cannot be {}: {}.", printable(&text::shorten(&value.to_string(), 80)), printable(&problem))
        })
    }

    /// The settings that differ from their defaults, with their values.
    pub(crate) fn changed(&self) -> Vec<(&'static Setting, Value)> {
        let [ours, defaults] = [self, &Self::default()].map(|all| serde_json::to_value(all).unwrap_or_default());
        let of_table = |(table, group): (&'static str, Group)| {
            SETTINGS.iter().filter(move |setting| setting.group == group).map(move |setting| (table, setting))
        };
        let changed = Group::TABLES
            .into_iter()
            .flat_map(of_table)
            .filter(|(table, setting)| ours[table][setting.key] != defaults[table][setting.key]);
        changed.map(|(table, setting)| (setting, ours[table][setting.key].clone())).collect()
    }

    /// Checks values that were deserialised, and so did not pass through [`Self::set`].
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.changed().into_iter().try_for_each(|(setting, value)| Self::default().set(setting.key, value))
    }
}

#[cfg(test)]
mod tests {
    use super::super::setting::Form;
    use super::*;

    #[test]
    fn the_list_has_exactly_the_settings_that_a_run_records() {
        let recorded = serde_json::to_value(Settings::default()).unwrap();
        for (table, group) in Group::TABLES {
            let fields = recorded[table].as_object().unwrap().keys().filter(|key| *key != "path");
            let rows = SETTINGS.iter().filter(|setting| setting.group == group).map(|setting| setting.key);
            assert_eq!(fields.collect::<Vec<_>>(), rows.collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_choice_takes_exactly_the_words_that_it_lists() {
        for setting in SETTINGS {
            let Form::Choice(_, choices) = setting.form else { continue };
            choices().into_iter().for_each(|word| Settings::default().set(setting.key, word).unwrap());
            let refusal = Settings::default().set(setting.key, "other").unwrap_err().to_string();
            let offered = refusal.split_once("give ").unwrap().1.trim_start_matches("one of ").replace(" or ", ", ");
            assert_eq!(offered.trim_end_matches('.'), choices().join(", "));
        }
    }

    #[test]
    fn deserialised_values_are_checked() {
        for wrong in
            [r#"{"cluster": {"sample": 0}}"#, r#"{"cluster": {"eps": -1}}"#, r#"{"distance": {"distance": "x"}}"#]
        {
            assert!(serde_json::from_str::<Settings>(wrong).unwrap().check().is_err(), "{wrong}");
        }
    }
}
