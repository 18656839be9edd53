//! Saving a map or a frame as a PNG.

use std::io::{self, Cursor};
use std::path::Path;

use image::{ImageFormat, RgbImage};

use super::checks::check_replaceable;
use super::seal::Seal;
use crate::files::BadInput;
use crate::platform::storage::write_atomically;

pub fn check_picture_path(path: &Path) -> Result<(), BadInput> {
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        let cause = "there is no such folder; make it, or save the picture elsewhere";
        return Err(BadInput::new(path.display(), cause));
    }
    check_replaceable(path, "PNG", || Seal::Png.is_on(path))
}

pub fn save_png(image: &RgbImage, path: &Path) -> Result<(), BadInput> {
    check_picture_path(path)?;
    let bad = |error| BadInput::new(path.display(), format!("cannot save the picture: {error}"));
    let mut png = Cursor::new(Vec::new());
    let encoded = image.write_to(&mut png, ImageFormat::Png).map_err(io::Error::other);
    encoded.and_then(|()| write_atomically(path, &Seal::Png.put_on(png.into_inner()))).map_err(bad)
}
