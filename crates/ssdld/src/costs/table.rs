//! The user's costs, by the names of activities.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

/// Finite costs stay below this, so that no sum of them overflows single precision.
const MAX_COST: f64 = 1e30;

/// A cost that is 0 or more. JSON has no infinity, so there it is the text `inf`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub(crate) struct Cost(pub f64);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a cost must be a number, or inf to forbid the edit")]
enum Written {
    Number(f64),
    Text(String),
}

impl TryFrom<Written> for Cost {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Number(cost) if (0.0..=MAX_COST).contains(&cost) || cost == f64::INFINITY => Ok(Self(cost)),
            Written::Text(text) if text == "inf" => Ok(Self(f64::INFINITY)),
            Written::Number(cost) => {
                Err(format!("{cost:?} is not a cost: give a number from 0 to {MAX_COST:e}, or inf to forbid the edit"))
            }
            Written::Text(text) => {
                Err(format!("{text:?} is not a cost: give a number without quotes, or inf to forbid the edit"))
            }
        }
    }
}

impl From<Cost> for Written {
    fn from(Cost(cost): Cost) -> Self {
        if cost.is_finite() { Self::Number(cost) } else { Self::Text("inf".to_owned()) }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Defaults {
    pub insert: Cost,
    pub delete: Cost,
    pub substitute: Cost,
}

impl Default for Defaults {
    fn default() -> Self {
        Self { insert: Cost(1.0), delete: Cost(1.0), substitute: Cost(1.0) }
    }
}

/// The costs of the `weighted` distance. It is built by deserialising a cost file:
///
/// ```toml
/// [default]
/// substitute = 2
/// [insert]
/// "Send reminder" = 0.1
/// [delete]
/// "Pay" = inf
/// [substitute."Approve"]
/// "Reject" = 5
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CostTable {
    pub(crate) default: Defaults,
    pub(crate) insert: BTreeMap<String, Cost>,
    pub(crate) delete: BTreeMap<String, Cost>,
    pub(crate) substitute: BTreeMap<String, BTreeMap<String, Cost>>,
}

impl CostTable {
    /// Every activity that the table names.
    pub fn activities(&self) -> BTreeSet<&str> {
        let targets = self.substitute.values().flat_map(BTreeMap::keys);
        self.insert
            .keys()
            .chain(self.delete.keys())
            .chain(self.substitute.keys())
            .chain(targets)
            .map(String::as_str)
            .collect()
    }

    /// Whether every edit costs the same as its inverse.
    pub fn is_symmetric(&self) -> bool {
        let cost = |costs: Option<&BTreeMap<String, Cost>>, name: &str, default: Cost| {
            costs.and_then(|costs| costs.get(name)).copied().unwrap_or(default)
        };
        let mirrors = |name| {
            cost(Some(&self.insert), name, self.default.insert) == cost(Some(&self.delete), name, self.default.delete)
        };
        self.default.insert == self.default.delete
            && self.activities().into_iter().all(mirrors)
            && self.substitute.iter().all(|(from, targets)| {
                targets
                    .iter()
                    .all(|(to, &forward)| cost(self.substitute.get(to), from, self.default.substitute) == forward)
            })
    }

    /// The costs of the inverse edits.
    pub(crate) fn reversed(&self) -> Self {
        let mut substitute: BTreeMap<String, BTreeMap<String, Cost>> = BTreeMap::new();
        for (from, targets) in &self.substitute {
            for (to, &cost) in targets {
                substitute.entry(to.clone()).or_default().insert(from.clone(), cost);
            }
        }
        let default = Defaults { insert: self.default.delete, delete: self.default.insert, ..self.default };
        Self { default, insert: self.delete.clone(), delete: self.insert.clone(), substitute }
    }
}
