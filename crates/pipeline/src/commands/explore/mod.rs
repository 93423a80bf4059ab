//! `explore`: several clusterings of one log, ranked.

mod command;
mod page;
mod record;
mod views;

pub use self::record::{Exploration, View, ViewOverlap};
