//! Tests of the importer, on small files that the tests write themselves.

mod baked;
mod bands;
mod damage;
mod fixtures;
mod formats;
mod places;
mod tiff_file;
mod towns;
