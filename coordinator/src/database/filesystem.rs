//! Whether a file lies on a disk that other machines may have mounted too.

use std::{
    fs,
    path::{self, Path},
};

/// Any other FUSE file system may be remote, and is taken to be.
const LOCAL_FUSE: &[&str] = &["fuse.fuse-overlayfs"];
const NETWORK: &[&str] = &[
    "afs",
    "beegfs",
    "ceph",
    "cifs",
    "fuse",
    "gfs2",
    "glusterfs",
    "gpfs",
    "lustre",
    "nfs",
    "nfs4",
    "ocfs2",
    "orangefs",
    "panfs",
    "pvfs2",
    "smb3",
    "smbfs",
    "wekafs",
];

/// The type of the network file system that holds `file`. Only Linux tells.
pub fn network_type(file: &Path) -> Option<String> {
    let real = fs::canonicalize(file)
        .or_else(|_| path::absolute(file).and_then(|file| fs::canonicalize(file.with_file_name("."))));
    let mounts = fs::read("/proc/self/mounts").ok()?;
    network_type_in(&String::from_utf8_lossy(&mounts), &real.ok()?).map(str::to_owned)
}

fn network_type_in<'a>(mounts: &'a str, file: &Path) -> Option<&'a str> {
    let holders = mounts.lines().filter_map(|line| {
        let mut fields = line.split(' ').skip(1);
        let point = fields.next()?.replace("\\040", " ").replace("\\011", "\t").replace("\\134", "\\");
        file.starts_with(&point).then_some((point.len(), fields.next()?))
    });
    // Of two mounts on one point, the later hides the earlier.
    let (_, kind) = holders.max_by_key(|&(depth, _)| depth)?;
    (NETWORK.contains(&kind) || kind.starts_with("fuse.") && !LOCAL_FUSE.contains(&kind)).then_some(kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deepest_and_latest_mount_decides() {
        let mounts = "/dev/sda1 / ext4 rw 0 0\nsystemd-1 /home autofs rw 0 0\nnas:/h /home nfs4 rw 0 0\n\
                      tmpfs /home/a/fast tmpfs rw 0 0\nme@far: /mnt/my\\040lab fuse.sshfs rw 0 0\n";
        let kind = |file| network_type_in(mounts, Path::new(file));
        assert_eq!(kind("/home/a/x.db"), Some("nfs4"));
        assert_eq!(kind("/home/a/fast/x.db"), None);
        assert_eq!(kind("/homework/x.db"), None);
        assert_eq!(kind("/mnt/my lab/x.db"), Some("fuse.sshfs"));
    }
}
