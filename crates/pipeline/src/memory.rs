//! How much memory a job may take.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};
use tracekin_ingest::EventLog;
use tracekin_model::text;

/// The bytes left for a matrix, and what sets that bound.
pub(crate) struct Allowance {
    pub bytes: u64,
    bound: String,
}

impl Allowance {
    /// The least of `--memory` less the log, the free memory, and what the process's cgroup has left.
    pub fn new(limit: Option<u64>, log: &EventLog) -> Self {
        let log_bytes = log.event_count() as u64 * (24 + 4 * log.event_columns().len() as u64);
        Self::without_log(limit.map(|limit| limit.saturating_sub(log_bytes)))
    }

    pub fn without_log(limit: Option<u64>) -> Self {
        let by_flag = limit.map(|limit| (limit, "--memory leaves"));
        let bounds = by_flag.into_iter().chain(system_bounds());
        let (bytes, bound) = bounds.min().unwrap_or((u64::MAX, "there is"));
        Self { bytes, bound: format!("{bound} {}", text::bytes(bytes)) }
    }

    /// For a message: "--memory leaves 90 MiB".
    pub fn describe(&self) -> &str {
        &self.bound
    }
}

fn system_bounds() -> impl Iterator<Item = (u64, &'static str)> {
    let mut system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, ProcessRefreshKind::nothing());
        system.process(pid)?.cgroup_limits()
    });
    // A cgroup's page cache is given back on demand, so only its resident memory counts as taken.
    let groups =
        own_group.into_iter().chain(system.cgroup_limits()).filter(|group| group.total_memory < system.total_memory());
    let in_groups: Vec<_> =
        groups.map(|group| (group.total_memory.saturating_sub(group.rss), "the container's limit leaves")).collect();
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0).map(|bytes| (bytes, "the free memory is"));
    free.into_iter().chain(in_groups)
}
