//! Writing a file whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Writes beside the file and then renames, so that neither a crash nor a full disk leaves half of it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link, as dotfile managers make, is written through and not replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // A pipe or a device holds nothing to lose, and must stay what it is.
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return std::fs::write(path, bytes);
    }
    let permissions = path.metadata().ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    let part = path.with_added_extension("part");
    // One may be left from a crash. Were it a link, writing to it would change another file.
    std::fs::remove_file(&part).ok();
    let write = || {
        let mut file = File::create_new(&part)?;
        file.write_all(bytes)?;
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.sync_all()?;
        std::fs::rename(&part, &path)
    };
    write().inspect_err(|_| _ = std::fs::remove_file(&part))
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use std::os::unix::fs::FileTypeExt;

    use super::*;

    #[test]
    fn a_pipe_is_written_to_and_stays_a_pipe() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let mut end = File::options().read(true).write(true).open(&pipe).unwrap();
        write_atomically(&pipe, b"ash").unwrap();
        assert!(pipe.metadata().unwrap().file_type().is_fifo());
        let mut bytes = [0; 3];
        io::Read::read_exact(&mut end, &mut bytes).unwrap();
        assert_eq!(&bytes, b"ash");
    }
}
