//! Quoting paths in the shell commands that the game prints for the user to paste.

use std::path::Path;

/// Quotes a path as one word for this system's shell. A path that starts with `-` gets `./` in
/// front, so that no program takes it for an option.
pub fn shell_word(path: &Path) -> String {
    let is_like_option = path.to_string_lossy().starts_with('-');
    let word = if is_like_option { Path::new(".").join(path) } else { path.to_owned() };
    let word = word.to_string_lossy();
    if !cfg!(windows) {
        // Only a zero byte cannot be quoted, and no file has one in its name.
        shlex::try_quote(&word).map_or_else(|_| word.to_string(), String::from)
    } else if word.chars().all(|letter| letter.is_alphanumeric() || r"\/:._-".contains(letter)) {
        word.into()
    } else {
        // Double quotes suit both cmd and PowerShell, and no Windows file name contains one.
        format!("\"{word}\"")
    }
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_each_path_back_as_it_was() {
        for (path, read) in [
            ("my hills/a.toml", "my hills/a.toml"),
            ("Tom's $HOME (2)/*;\"`id`\"&!", "Tom's $HOME (2)/*;\"`id`\"&!"),
            ("~/H\u{f6}he", "~/H\u{f6}he"),
            ("-hills", "./-hills"),
        ] {
            let command = format!("printf '[%s]' {}", shell_word(Path::new(path)));
            let output = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout), format!("[{read}]"));
        }
        assert_eq!(shell_word(Path::new("hills/scenario.toml")), "hills/scenario.toml");
    }
}
