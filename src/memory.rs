//! How much memory the system lets this process have, and how much it has used.

use std::fs;
use std::sync::LazyLock;

/// The least of the caps on this process, in bytes: those of `ulimit`, and that of its container.
pub(crate) fn cap() -> Option<u64> {
    static CAP: LazyLock<Option<u64>> = LazyLock::new(read_cap);
    *CAP
}

fn read_cap() -> Option<u64> {
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    container.into_iter().chain(user_limit()).min()
}

/// The least of the caps that `ulimit` sets, in bytes.
pub(crate) fn user_limit() -> Option<u64> {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
    };
    [limit(libc::RLIMIT_AS), limit(libc::RLIMIT_DATA)].into_iter().flatten().min()
}

/// The most bytes that this process has held in memory, where the system tells.
pub(crate) fn peak() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
