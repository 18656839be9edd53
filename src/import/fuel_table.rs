//! A table of what a survey's own fuel codes stand for, typed or saved by a spreadsheet.

use std::collections::BTreeMap;
use std::path::Path;

use crate::files::{BadInput, text};
use crate::world::landscape::is_known_fuel;

const FORM: &str = "write a line as two whole numbers, such as `14 = 102`";

pub(super) type Codes = BTreeMap<i64, u8>;

/// Where something else parts the columns, a comma is a decimal point.
fn words(line: &str) -> Vec<&str> {
    let line = line.split('#').next().unwrap_or_default();
    let commas_part = !line.contains([';', '=', '\t']);
    let parts =
        |sign: char| sign.is_whitespace() || "=;\"".contains(sign) || (sign == ',' && commas_part);
    line.split(parts).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty()).collect()
}

fn whole(word: &str) -> Option<i64> {
    text::number(word, -1e15, 1e15).ok().filter(|code| code.fract() == 0.0).map(|code| code as i64)
}

/// A line has a code, the standard one that it stands for, and perhaps a name.
fn add(codes: &mut Codes, words: &[&str]) -> Result<(), String> {
    let is_figure = |word: &&str| word.starts_with(|sign: char| sign.is_numeric() || sign == '-');
    let code =
        |word: &str| whole(word).ok_or_else(|| format!("{} is no code; {FORM}", text::quote(word)));
    let (own, standard) = match words {
        [] => return Ok(()),
        // A title, or headings.
        _ if codes.is_empty() && !words.iter().take(2).any(is_figure) => return Ok(()),
        [own, standard, name @ ..] if !name.first().is_some_and(is_figure) => {
            (code(own)?, code(standard)?)
        }
        _ => return Err(FORM.into()),
    };
    let known = u8::try_from(standard).ok().filter(|code| is_known_fuel(*code));
    let known = known.ok_or_else(|| {
        format!(
            "{standard} is not the code of a standard fuel model; the survey's own code goes first"
        )
    })?;
    match codes.insert(own, known) {
        Some(earlier) if earlier != known => Err(format!("{own} already stands for {earlier}")),
        _ => Ok(()),
    }
}

fn parse(file: &str, text: &str) -> Result<Codes, BadInput> {
    let mut codes = Codes::new();
    for (number, line) in (1..).zip(text.lines()) {
        add(&mut codes, &words(line))
            .map_err(|cause| BadInput::new(format!("{file}:{number}"), cause))?;
    }
    Ok(codes)
}

pub(super) fn read(path: &Path) -> Result<Codes, BadInput> {
    parse(&path.display().to_string(), &text::read(path)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_reads_alike_however_it_was_saved() {
        for text in [
            "14 = 102 # grass\n\n15 98",
            "14.0,102.0\n1.5e1,98.0",
            "sep=;\nOur fuels\nown;FBFM40\n14,0;102,0\n;\n15;98",
            "code,model,name\n\"14\",\"102\",\"Low grass, dry\"\n15, 98, Lake 2",
        ] {
            assert_eq!(parse("a", text), Ok([(14, 102), (15, 98)].into()), "{text}");
        }
    }

    #[test]
    fn a_line_that_is_not_understood_is_never_passed_over() {
        for (text, cause) in [
            ("14.5,102.5", "a:1: `14.5` is no code"),
            ("n/a,102", "a:1: `n/a` is no code"),
            ("14,102\nlake,water", "a:2: `lake` is no code"),
            ("1,014,102", "a:1: write a line"),
            ("102,14", "a:1: 14 is not the code of a standard fuel model"),
            ("14,102\n14,98", "a:2: 14 already stands for 102"),
        ] {
            let error = parse("a", text).unwrap_err().to_string();
            assert!(error.starts_with(cause), "{error}");
        }
    }
}
