//! One edit of a graph.

use serde::Serialize;

/// A kind of edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EditKind {
    /// Only the second graph has it.
    Insert,
    /// Only the first graph has it.
    Delete,
    /// One in place of another.
    Replace,
}

/// An edit of a vertex or an edge.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Edit<T> {
    /// What happens.
    pub op: EditKind,
    /// What goes, unless this is an insertion.
    pub from: Option<T>,
    /// What comes, unless this is a deletion.
    pub to: Option<T>,
}

impl<T> Edit<T> {
    pub(crate) fn map<U>(self, name: impl Fn(T) -> U) -> Edit<U> {
        Edit { op: self.op, from: self.from.map(&name), to: self.to.map(&name) }
    }
}
