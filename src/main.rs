//! The program's entry point, which runs the command line and returns its exit code.

fn main() -> std::process::ExitCode {
    backburn::run()
}
