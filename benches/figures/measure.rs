use std::hint::black_box;
use std::time::Instant;

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// Takes the contenders in turn, so that a busy spell hits all alike, and gives each one's least result.
pub fn best<const N: usize>(rounds: u32, mut contender: impl FnMut(usize) -> f64) -> [f64; N] {
    (0..rounds).fold([f64::MAX; N], |least, _| std::array::from_fn(|n| least[n].min(contender(n))))
}

pub fn ratio(what: &str, [top, bottom]: [f64; 2]) {
    let time = |seconds: f64| match seconds {
        ..1e-6 => format!("{:.2} ns", seconds * 1e9),
        ..1e-3 => format!("{:.1} us", seconds * 1e6),
        _ => format!("{:.2} ms", seconds * 1e3),
    };
    println!("  {what}: {:.2}x ({} / {})", top / bottom, time(top), time(bottom));
}

/// A line of Linux's `/proc/PID/status`, in megabytes.
pub fn megabytes(process: &str, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}
