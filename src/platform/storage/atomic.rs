//! Atomic writing: a file is replaced whole or not at all.
//!
//! The bytes go to a temporary file beside the real one, which `tempfile` then renames. So neither
//! a crash nor a full disk leaves half a file. Unlike a bare rename, this keeps the file's
//! permissions, follows symbolic links, and leaves pipes and devices what they are.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// The longest chain of symbolic links that is followed, which is also Linux's limit.
const MAX_LINKS: usize = 40;

/// The file that writing to `path` reaches, whether or not it exists yet. A symbolic link, such as
/// dotfile managers make, is written through and not replaced.
pub fn destination(path: &Path) -> PathBuf {
    if let Ok(file) = path.canonicalize() {
        return file;
    }
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path), target).take(MAX_LINKS);
    with_canonical_folder(chain.last().unwrap_or_default())
}

/// Resolves the links in the folders of a path, if those exist. The file itself need not.
pub(super) fn with_canonical_folder(path: PathBuf) -> PathBuf {
    let resolve = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolve().unwrap_or(path)
}

/// A pipe or a device has no contents to lose, so it is written directly.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// Creates an empty file in `folder`, with the permissions that `file` has or would be given.
fn temporary_file_for(file: &Path, folder: &Path) -> io::Result<NamedTempFile> {
    let permissions = file.metadata().ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    // By default `tempfile` makes a file that only its owner can read.
    let new = tempfile::Builder::new()
        .prefix(".backburn-")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    permissions.map_or(Ok(()), |permissions| new.as_file().set_permissions(permissions))?;
    Ok(new)
}

/// Finds out whether a file could be written, and leaves nothing behind.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let file = destination(path);
    match file.ancestors().skip(1).find(|folder| folder.exists()) {
        Some(folder) if !is_stream(path) => temporary_file_for(&file, folder).map(drop),
        _ => Ok(()),
    }
}

/// Writes several files, and replaces none until all of them are on the disk.
pub fn write_together(files: &[(&Path, &[u8])]) -> io::Result<()> {
    let mut written = Vec::new();
    for (path, bytes) in files {
        if is_stream(path) {
            std::fs::write(path, bytes)?;
            continue;
        }
        let file = destination(path);
        let folder = file.parent().ok_or(io::ErrorKind::IsADirectory)?;
        std::fs::create_dir_all(folder)?;
        let new = temporary_file_for(&file, folder)?;
        new.as_file().write_all(bytes)?;
        new.as_file().sync_all()?;
        written.push((new, file));
    }
    written.into_iter().try_for_each(|(new, file)| Ok(_ = new.persist(file)?))
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;
    use crate::platform::storage::write_atomically;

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

    #[test]
    fn a_new_file_has_the_usual_permissions_and_an_old_one_keeps_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let [usual, file] = ["a.part", "a"].map(|name| folder.path().join(name));
        let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        fs::write(&usual, "mine").unwrap();
        write_atomically(&file, b"1").unwrap();
        assert_eq!(mode(&file), mode(&usual));
        fs::set_permissions(&file, Permissions::from_mode(0o660)).unwrap();
        write_atomically(&file, b"2").unwrap();
        assert_eq!(mode(&file), 0o660);
        assert!(
            fs::read(&usual).unwrap() == b"mine" && folder.path().read_dir().unwrap().count() == 2
        );
    }

    #[test]
    fn a_link_to_a_file_that_is_not_there_yet_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let [link, file] = ["link", "file"].map(|name| folder.path().join(name));
        symlink("./file", &link).unwrap();
        assert_eq!(destination(&link), destination(&file));
        write_atomically(&link, b"ash").unwrap();
        assert!(link.is_symlink() && fs::read(&file).unwrap() == b"ash");
    }

    #[test]
    fn if_one_of_two_files_cannot_be_written_neither_is() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["a", "a/b"].map(|name| folder.path().join(name));
        fs::write(&first, "old").unwrap();
        assert!(write_together(&[(&first, b"new"), (&second, b"new")]).is_err());
        assert!(
            fs::read(&first).unwrap() == b"old" && folder.path().read_dir().unwrap().count() == 1
        );
    }
}
