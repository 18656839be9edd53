//! Running the binary in a folder and a home of its own.

use std::path::PathBuf;
use std::process::{Child, Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Home(TempDir);

impl Home {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("back burn \u{e9}").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces. There is no display unless the caller adds one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_backburn"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("PULSE_SERVER")
            .env_remove("PULSE_RUNTIME_PATH");
        command.envs(
            ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"]
                .map(|name| (name, self.0.path())),
        );
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// The one object that a successful command prints.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let output = self.run(&format!("{arguments} --json"));
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !log.contains("ERROR"), "{arguments}: {log}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Plays a script, and records it as `name`.
    #[track_caller]
    pub fn record(&self, name: &str, script: &str) -> Value {
        self.write("script.txt", script);
        self.json(&format!("run script.txt --record {name}"))
    }
}

/// Sends a signal by its name, such as `TERM`.
pub fn signal(process: &Child, name: &str) {
    let status =
        Command::new("sh").arg("-c").arg(format!("kill -{name} {}", process.id())).status();
    assert!(status.unwrap().success());
}
