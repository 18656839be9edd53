//! The program's entry point, which runs the command line and returns its exit code.

// In a browser `proj4wkt` takes the name `main`, so the page calls `run` instead.
#![cfg_attr(target_family = "wasm", no_main)]

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    backburn::run()
}

/// Runs the command that the page has set.
#[cfg(target_family = "wasm")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn run() {
    backburn::run();
}
