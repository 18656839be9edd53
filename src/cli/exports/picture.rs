//! Saving a map or a frame as a PNG, or an animation as a GIF.

use std::io::{self, Cursor};
use std::path::Path;

use image::{ImageFormat, RgbImage};

use super::checks::check_replaceable;
use super::seal::Seal;
use crate::files::BadInput;
use crate::platform::storage::write_atomically;

fn check_path(path: &Path, format: &str, seal: Seal) -> Result<(), BadInput> {
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        let cause = "there is no such folder; make it, or save the picture elsewhere";
        return Err(BadInput::new(path.display(), cause));
    }
    check_replaceable(path, format, || seal.is_on(path))
}

pub fn check_picture_path(path: &Path) -> Result<(), BadInput> {
    check_path(path, "PNG", Seal::Png)
}

pub fn check_gif_path(path: &Path) -> Result<(), BadInput> {
    check_path(path, "GIF", Seal::Gif)
}

fn save(encoded: io::Result<Vec<u8>>, seal: Seal, path: &Path) -> Result<(), BadInput> {
    let bad = |error| BadInput::new(path.display(), format!("cannot save the picture: {error}"));
    encoded.and_then(|bytes| write_atomically(path, &seal.put_on(bytes))).map_err(bad)
}

pub fn save_png(image: &RgbImage, path: &Path) -> Result<(), BadInput> {
    check_picture_path(path)?;
    let mut png = Cursor::new(Vec::new());
    let encoded = image.write_to(&mut png, ImageFormat::Png).map_err(io::Error::other);
    save(encoded.map(|()| png.into_inner()), Seal::Png, path)
}

pub fn save_gif(encoded: io::Result<Vec<u8>>, path: &Path) -> Result<(), BadInput> {
    check_gif_path(path)?;
    save(encoded, Seal::Gif, path)
}
