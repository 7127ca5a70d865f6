//! The memory that the system allows this process.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// The least of the machine's memory and, on Linux, the limits of the process and its control groups.
pub(crate) fn memory_at_hand() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let limits = linux_limits(|path| fs::read_to_string(path).ok());
        limits.into_iter().chain(installed()).min().unwrap_or(usize::MAX)
    });
    *BYTES
}

/// Linux tells this among its limits.
#[cfg(not(any(target_os = "macos", windows)))]
fn installed() -> Option<usize> {
    None
}

#[cfg(any(target_os = "macos", windows))]
fn installed() -> Option<usize> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    usize::try_from(system.total_memory()).ok().filter(|&bytes| bytes > 0)
}

fn linux_limits(read: impl Fn(&str) -> Option<String>) -> Vec<usize> {
    let number = |path: &str, label: &str| {
        let text = read(path)?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse::<usize>().ok()
    };
    let mut limits = vec![
        number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes.saturating_mul(1024)),
        number("/proc/self/limits", "Max address space"),
    ];
    // Each line is "number:controllers:path". Version 2 lists no controllers.
    for line in read("/proc/self/cgroup").unwrap_or_default().lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, file) = match controllers {
            "" => (String::new(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (format!("/{controllers}"), "memory.limit_in_bytes")
            }
            _ => continue,
        };
        for group in Path::new(group).ancestors() {
            let group = group.to_string_lossy();
            limits.push(number(
                &format!("/sys/fs/cgroup{mount}{}/{file}", group.trim_end_matches('/')),
                "",
            ));
        }
    }
    limits.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least(files: &[(&str, &str)]) -> Option<usize> {
        let read = |path: &str| files.iter().find(|file| file.0 == path).map(|file| file.1.into());
        linux_limits(read).into_iter().min()
    }

    #[test]
    fn a_slurm_job_under_version_1_has_its_own_limit() {
        let files = [
            ("/proc/meminfo", "MemFree: 1 kB\nMemTotal:   24 kB\n"),
            ("/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/sys/fs/cgroup/memory/other/memory.limit_in_bytes", "5\n"),
            ("/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "4096\n"),
        ];
        assert_eq!(least(&files), Some(4096));
        assert_eq!(least(&files[..4]), Some(24 * 1024));
    }

    #[test]
    fn under_version_2_the_tightest_group_above_counts() {
        let files = [
            ("/proc/self/cgroup", "0::/user/session\n"),
            ("/sys/fs/cgroup/user/session/memory.max", "max\n"),
            ("/sys/fs/cgroup/user/memory.max", "1048576\n"),
        ];
        assert_eq!((least(&files), least(&files[..2])), (Some(1 << 20), None));
    }

    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    #[test]
    fn this_system_has_a_limit() {
        assert!((1 << 20..usize::MAX).contains(&memory_at_hand()));
    }
}
