//! Imports of small files that the tests write themselves.

mod baked;
mod bands;
mod damage;
mod desk;
mod formats;
mod places;
mod tiff_file;
