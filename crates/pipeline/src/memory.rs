//! How much memory a job may take.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};
use tracekin_ingest::EventLog;
use tracekin_model::Allowance;

/// The least of `--memory` less the log, the free memory, and what the process's cgroup has left.
pub(crate) fn allowance(limit: Option<u64>, log: Option<&EventLog>) -> Allowance {
    let log_bytes = log.map_or(0, |log| log.event_count() as u64 * (24 + 4 * log.event_columns().len() as u64));
    let by_flag = limit.map(|limit| (limit.saturating_sub(log_bytes), "--memory leaves"));
    let bounds = by_flag.into_iter().chain(system_bounds()).map(|(bytes, bound)| Allowance { bytes, bound });
    bounds.min().unwrap_or(Allowance::UNLIMITED)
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
