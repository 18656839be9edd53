//! Writes the reversible generator's raw bytes until the pipe closes.
//!
//! `cargo run --example random -- --seed 1 | dieharder -a -g 200`

use std::io::Write;

use backburn::rng::{HashRng, Stream};
use clap::Parser;

/// Writes raw random bytes to standard output until the pipe closes.
#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Walk the stream backward from index zero.
    #[arg(long)]
    backward: bool,
}

fn main() {
    let Arguments { seed, backward } = Arguments::parse();
    let mut rng = HashRng::new(seed, Stream::default());
    let mut output = std::io::stdout().lock();
    let mut words = vec![[0; 8]; 8192];
    loop {
        words.fill_with(|| if backward { rng.draw_back() } else { rng.draw() }.to_le_bytes());
        if output.write_all(words.as_flattened()).is_err() {
            return;
        }
    }
}
