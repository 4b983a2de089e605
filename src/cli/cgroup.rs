//! The memory that the process's control groups leave to it.

use std::path::Path;

/// The number after a label in a file of the kernel's. `max` and `unlimited` are none.
pub fn number(file: &Path, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(label))?;
    value.split_whitespace().next()?.parse().ok()
}

/// The files of one version of control groups.
struct Version {
    mount: &'static str,
    /// Each with the label of its number.
    limits: &'static [(&'static str, &'static str)],
    /// Above this limit the kernel slows the group down, and kills nothing.
    soft_limit: Option<&'static str>,
    usage: &'static str,
    /// The lines of `memory.stat` for caches, which the kernel drops before it kills.
    caches: &'static [&'static str],
}

/// One part in so many of a soft limit is left to the process, whatever the others use.
const SOFT_SHARE: u64 = 2;

const V2: Version = Version {
    mount: "sys/fs/cgroup",
    limits: &[("memory.max", "")],
    soft_limit: Some("memory.high"),
    usage: "memory.current",
    caches: &["active_file ", "inactive_file ", "slab_reclaimable "],
};

const V1: Version = Version {
    mount: "sys/fs/cgroup/memory",
    limits: &[
        ("memory.limit_in_bytes", ""),
        ("memory.stat", "hierarchical_memory_limit "),
    ],
    soft_limit: None,
    usage: "memory.usage_in_bytes",
    caches: &["total_active_file ", "total_inactive_file "],
};

/// The least room among the groups of the process and their ancestors, in the file system at `root`.
pub fn room(root: &Path) -> Option<u64> {
    let memberships = std::fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    // Each line is `number:controllers:path`, and version 2 names no controllers.
    let group = |controller: &str| {
        let mut paths = memberships.lines().filter_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers
                .split(',')
                .any(|own| own == controller)
                .then_some(path)
        });
        Path::new(paths.next().unwrap_or_default().trim_start_matches('/'))
    };
    let mut rooms = Vec::new();
    for (version, group) in [(V2, group("")), (V1, group("memory"))] {
        // In a container the path may be the host's, and only its last ancestor exist.
        let mount = root.join(version.mount);
        rooms.extend(
            group
                .ancestors()
                .filter_map(|group| version.room(&mount.join(group))),
        );
    }
    rooms.into_iter().min()
}

impl Version {
    fn room(&self, folder: &Path) -> Option<u64> {
        let read = |file, label| number(&folder.join(file), label);
        let cached: u64 = self
            .caches
            .iter()
            .filter_map(|label| read("memory.stat", label))
            .sum();
        let used = read(self.usage, "").unwrap_or(0).saturating_sub(cached);
        let limits = self
            .limits
            .iter()
            .filter_map(|&(file, label)| read(file, label));
        let soft_limit = self.soft_limit.and_then(|file| read(file, ""));
        let soft_room = soft_limit.map(|limit| limit.saturating_sub(used).max(limit / SOFT_SHARE));
        limits
            .map(|limit| limit.saturating_sub(used))
            .chain(soft_room)
            .min()
    }
}

#[cfg(test)]
mod tests {
    use super::room;

    fn room_with(membership: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let groups = files
            .iter()
            .map(|&(path, text)| (format!("sys/fs/cgroup/{path}"), text));
        for (path, text) in groups.chain([("proc/self/cgroup".into(), membership)]) {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        room(root.path())
    }

    #[test]
    fn version_2_gives_the_least_room_among_the_ancestors() {
        let mut files = vec![
            ("job/step/memory.max", "max\n"),
            ("other/memory.max", "1\n"),
        ];
        let own = "0::/job/step\n";
        assert_eq!(room_with(own, &files), None);
        files.push(("job/memory.max", "1000\n"));
        assert_eq!(room_with(own, &files), Some(1000));
        files.push(("job/step/memory.high", "800\n"));
        assert_eq!(room_with(own, &files), Some(800));
        files.push(("job/memory.current", "700\n"));
        assert_eq!(room_with(own, &files), Some(300));
        files.push((
            "job/memory.stat",
            "anon 550\ninactive_file 100\nactive_file 50\n",
        ));
        assert_eq!(room_with(own, &files), Some(450));
    }

    #[test]
    fn reclaimable_slab_is_free_and_a_soft_limit_always_leaves_room() {
        let mut files = vec![
            ("memory.max", "1000\n"),
            ("memory.current", "990\n"),
            (
                "memory.stat",
                "slab_reclaimable 700\nslab_unreclaimable 90\nslab 790\n",
            ),
        ];
        assert_eq!(room_with("0::/\n", &files), Some(710));
        files.push(("memory.high", "200\n"));
        assert_eq!(room_with("0::/\n", &files), Some(100));
    }

    #[test]
    fn version_1_has_the_limit_of_the_hierarchy() {
        let files = [
            (
                "memory/slurm/job/memory.limit_in_bytes",
                "9223372036854771712\n",
            ),
            (
                "memory/slurm/job/memory.stat",
                "hierarchical_memory_limit 900\ntotal_inactive_file 50\n",
            ),
            ("memory/slurm/job/memory.usage_in_bytes", "150\n"),
            ("memory/elsewhere/memory.limit_in_bytes", "1\n"),
        ];
        let own = "7:cpu,cpuacct:/elsewhere\n4:hugetlb,memory:/slurm/job\n0::/\n";
        assert_eq!(room_with(own, &files), Some(800));
    }

    #[test]
    fn a_container_sees_its_group_at_the_root() {
        assert_eq!(
            room_with("0::/docker/abc\n", &[("memory.max", "500\n")]),
            Some(500)
        );
        let files = [("memory/memory.limit_in_bytes", "600\n")];
        assert_eq!(room_with("3:memory:/docker/abc\n", &files), Some(600));
    }
}
