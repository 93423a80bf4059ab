//! The list of distances. Each has a file of its own, which declares its [`Family`].

mod digraph;
mod levenshtein;
mod osa;
mod ssdld;
mod unit;
mod weighted;

pub(crate) use self::ssdld::{calibrate, doublings};
use crate::family::Family;

/// Every distance, the default first.
pub static FAMILIES: &[&Family] =
    &[&ssdld::SSDLD, &osa::OSA, &levenshtein::LEVENSHTEIN, &weighted::WEIGHTED, &digraph::DIGRAPH];
