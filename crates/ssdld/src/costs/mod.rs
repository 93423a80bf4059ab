//! The costs that a user can set for edits.

mod events;
mod table;

pub use self::events::{EventCost, SsdldCosts};
pub(crate) use self::table::Cost;
pub use self::table::CostTable;

/// Which of the [`Costs`] a distance looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CostKind {
    /// None: every edit costs 1.
    Unit,
    /// Those of whole events. Only such a distance sees attributes.
    Events,
    /// Those of a cost file.
    Table,
}

/// The costs of every kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Costs {
    /// For [`CostKind::Events`].
    pub events: SsdldCosts,
    /// For [`CostKind::Table`].
    pub table: CostTable,
}
