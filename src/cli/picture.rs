//! Saving a picture without destroying anything else.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use image::{ImageFormat, RgbImage};

use crate::files::{BadInput, write_atomically};

/// A picture may replace another picture, but not a session or a script named by mistake. Call
/// this before any long work, so that none is wasted.
pub(super) fn check_picture_path(path: &Path) -> Result<(), BadInput> {
    let holds_something_else = || {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
        read.is_ok() && !b"\x89PNG".starts_with(&start)
    };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let cause = if path.is_dir() {
        "this is a folder; name a file for the picture"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "there is no such folder; make it, or save the picture elsewhere"
    } else if path.is_file() && holds_something_else() {
        "this file exists and is not a PNG; save the picture under another name"
    } else {
        return Ok(());
    };
    Err(BadInput::new(path.display(), cause))
}

pub(super) fn save_png(image: &RgbImage, path: &Path) -> Result<(), BadInput> {
    check_picture_path(path)?;
    let bad = |error| BadInput::new(path.display(), format!("cannot save the picture: {error}"));
    let mut png = Cursor::new(Vec::new());
    let encoded = image.write_to(&mut png, ImageFormat::Png).map_err(io::Error::other);
    encoded.and_then(|()| write_atomically(path, png.get_ref())).map_err(bad)
}
