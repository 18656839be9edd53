//! Writing a file whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Writes beside the file and then renames, so that neither a crash nor a full disk leaves half of it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link, as dotfile managers make, is written through and not replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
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
