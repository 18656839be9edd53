//! Handing a parser to libFuzzer, which `.ci/fuzz` links in. The folder that `FUZZ_FOLDER` names
//! gets the files that reached new code in `corpus`, and one for each fault in `finds`.

#![allow(unsafe_code, reason = "libFuzzer is a C library, and its crates cannot reach a unit test")]

use std::ffi::{CString, c_char, c_int};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use super::Parser;

/// A file that takes this long is a fault.
const PATIENCE: Duration = Duration::from_secs(60);
/// What libFuzzer takes to mean that a file is not worth keeping.
const DISCARD: c_int = -1;

static SEARCH: OnceLock<(Parser, PathBuf)> = OnceLock::new();
static LAST_PANIC: Mutex<[String; 2]> = Mutex::new([String::new(), String::new()]);
static FILES: AtomicU64 = AtomicU64::new(0);

unsafe extern "C" {
    fn LLVMFuzzerRunDriver(
        count: *mut c_int,
        arguments: *mut *const *const c_char,
        try_file: extern "C" fn(*const u8, usize) -> c_int,
    ) -> c_int;
}

/// A panic does not end the search, so that one build finds them all.
extern "C" fn try_file(start: *const u8, length: usize) -> c_int {
    // SAFETY: libFuzzer gives an allocation of this length, even if it is 0, for the whole call.
    let file = unsafe { std::slice::from_raw_parts(start, length) };
    let (parser, finds) = SEARCH.get().unwrap();
    FILES.fetch_add(1, Ordering::Relaxed);
    if std::panic::catch_unwind(|| parser(file)).is_ok() {
        return 0;
    }
    let [place, message] = &*LAST_PANIC.lock().unwrap();
    if !finds.join(place).exists() {
        eprintln!("{message}");
        std::fs::write(finds.join(place), file).unwrap();
    }
    DISCARD
}

/// libFuzzer's own alarm goes to the main thread, which a test does not run on. It saves the file
/// in hand when the process aborts.
fn abort_when_stuck() {
    let mut before = 0;
    loop {
        std::thread::sleep(PATIENCE);
        if std::mem::replace(&mut before, FILES.load(Ordering::Relaxed)) == before {
            eprintln!("one file has taken over {PATIENCE:?}");
            std::process::abort();
        }
    }
}

/// Goes on until the process is stopped. With no `FUZZ_FOLDER` it does nothing.
pub fn search(samples: &[&[u8]], parser: Parser) {
    let Some(folder) = std::env::var_os("FUZZ_FOLDER").map(PathBuf::from) else { return };
    let [corpus, finds] = ["corpus", "finds"].map(|name| folder.join(name));
    [&corpus, &finds].into_iter().try_for_each(std::fs::create_dir_all).unwrap();
    for (number, sample) in samples.iter().enumerate() {
        std::fs::write(corpus.join(format!("sample-{number}")), sample).unwrap();
    }
    let words = [
        "fuzz".to_owned(),
        "-use_value_profile=1".to_owned(),
        format!("-dict={}/src/fuzzing/words.dict", env!("CARGO_MANIFEST_DIR")),
        format!("-artifact_prefix={}/", finds.display()),
        corpus.display().to_string(),
    ];
    SEARCH.set((parser, finds)).unwrap();
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let name = place.rsplit("src/").next().unwrap_or_default().replace(['/', ':'], "-");
        *LAST_PANIC.lock().unwrap() = [name, panic.to_string()];
    }));
    std::thread::spawn(abort_when_stuck);

    let words = words.map(|word| CString::new(word).unwrap());
    let arguments = words.each_ref().map(|word| word.as_ptr());
    let (mut count, mut first) = (arguments.len() as c_int, arguments.as_ptr());
    // SAFETY: these are `count` strings that end in zeros, and all outlive the call.
    unsafe { LLVMFuzzerRunDriver(&mut count, &mut first, try_file) };
}
