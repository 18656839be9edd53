//! Makes Cargo rebuild the crate when a file is added to `assets/`, or changed or removed there.
//! The folder is embedded by `include_dir!`, which cannot tell Cargo about files that come later.

fn main() {
    println!("cargo::rerun-if-changed=assets");
}
