//! Parses the `--codes` table, which maps a survey's own fuel codes to standard fuel models.
//!
//! The table may be typed, with lines such as `14 = 102 # grass`, or saved by a spreadsheet as CSV
//! with any delimiter. Both are read as CSV, in which a typed line is a row of one field that is
//! then split into words. A row gives the survey's code, the standard code, and then anything.
//! Titles and headings are skipped, but any later row that is not understood is an error.

use std::collections::BTreeMap;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};

use crate::files::{BadInput, text};
use crate::world::landscape::is_known_fuel;

const FORM: &str = "write a line as two whole numbers, such as `14 = 102`";

const DELIMITERS: [u8; 3] = *b";\t,";

/// The standard code for each of the survey's own.
pub type Codes = BTreeMap<i64, u8>;

fn integer(word: &str) -> Option<i64> {
    text::number(word, -1e15, 1e15).ok().filter(|code| code.fract() == 0.0).map(|code| code as i64)
}

/// Each row, with the line that it starts on.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter);
    // The reader cannot fail, since rows may have any length and the text is already decoded.
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    records.scan((1, 0), |(line, counted), row| {
        // A row's position is before any empty lines that lead up to it.
        let before = row.position().map_or(0, |position| position.byte() as usize);
        let start = text.len() - text[before..].trim_start_matches('\n').len();
        (*line, *counted) = (*line + text[*counted..start].matches('\n').count(), start);
        Some((*line, row))
    })
}

fn words(field: &str) -> impl Iterator<Item = &str> {
    let is_separator = |letter: char| letter.is_whitespace() || "=;\"".contains(letter);
    let field = field.split('#').next().unwrap_or_default();
    field.split(is_separator).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}

/// The words at the start of a row, of which the first two should be its codes. Empty columns
/// before them are skipped.
fn leading_words(row: &StringRecord) -> Vec<&str> {
    let mut fields = row.iter().map(str::trim).skip_while(|field| field.is_empty());
    let first = fields.next().unwrap_or_default();
    let mut leading: Vec<&str> = words(first).collect();
    let second =
        fields.next().filter(|_| !first.contains(['#', '='])).and_then(|field| words(field).next());
    leading.extend(second.filter(|word| leading.len() == 1 || is_numeric_word(word)));
    leading
}

fn is_numeric_word(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_numeric() || letter == '-')
}

fn has_codes(row: &StringRecord) -> bool {
    matches!(leading_words(row)[..], [own, standard, ..] if integer(own).and(integer(standard)).is_some())
}

fn add_row(codes: &mut Codes, row: &StringRecord, delimiter: u8) -> Result<(), String> {
    let mut quoted_lines = row.iter().flat_map(|field| field.lines().skip(1));
    if quoted_lines
        .any(|line| rows(line, delimiter).any(|(_, row)| row.len() > 1 && has_codes(&row)))
    {
        return Err("a quotation mark is not closed, and takes in the rows below; close it".into());
    }
    let code = |word: &str| {
        integer(word).ok_or_else(|| format!("{} is no code; {FORM}", text::quote(word)))
    };
    // A row such as `1,014,102` has a thousands separator, and must not be read as 1 and 14.
    let is_thousands = |word: &str| {
        word.len() == 3 && word.starts_with('0') && row.get(2).is_some_and(is_numeric_word)
    };
    let (own, standard) = match leading_words(row)[..] {
        [] => return Ok(()),
        // A title, or headings.
        ref words
            if codes.is_empty() && !words.iter().take(2).any(|word| is_numeric_word(word)) =>
        {
            return Ok(());
        }
        [_, _, third, ..] if is_numeric_word(third) => return Err(FORM.into()),
        [own, standard, ..] if !is_thousands(standard) => (code(own)?, code(standard)?),
        _ => return Err(FORM.into()),
    };
    let known = u8::try_from(standard).ok().filter(|code| is_known_fuel(*code));
    let advice = "the survey's own code goes first";
    let known = known
        .ok_or_else(|| format!("{standard} is not the code of a standard fuel model; {advice}"))?;
    match codes.insert(own, known) {
        Some(earlier) if earlier != known => Err(format!("{own} already stands for {earlier}")),
        _ => Ok(()),
    }
}

fn parse(file: &str, text: &str) -> Result<Codes, BadInput> {
    // The delimiter is taken to be the one that splits the most rows into two codes.
    let score = |delimiter: &u8| {
        rows(text, *delimiter).filter(|(_, row)| row.len() > 1 && has_codes(row)).count()
    };
    let (delimiter, mut codes) =
        (DELIMITERS.into_iter().max_by_key(score).unwrap_or(b','), Codes::new());
    for (number, row) in rows(text, delimiter) {
        add_row(&mut codes, &row, delimiter)
            .map_err(|cause| BadInput::new(format!("{file}:{number}"), cause))?;
    }
    Ok(codes)
}

pub fn read(path: &Path) -> Result<Codes, BadInput> {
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
            "code,model,note\n14,102,35\n15,98,10-year regrowth",
            "14,102,\"Grass; grazed\"\n15,98,Cover >= 50%",
            "14\t102\t1,5\n15\t98\t\"two\nlines\"",
            "# ours, theirs\n14 = 102 # grass, 2 years old\n15=98",
            ",own,model\n,14,102\n,,\n,15,98",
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
            ("14,102\n\n\n1 102;102", "a:4: write a line"),
            ("14,102,\"6 inch\n15,98,lake", "a:1: a quotation mark is not closed"),
            ("14,102\n15,,98", "a:2: write a line"),
            ("102,14", "a:1: 14 is not the code of a standard fuel model"),
            ("14,102\n14,98", "a:2: 14 already stands for 102"),
        ] {
            let error = parse("a", text).unwrap_err().to_string();
            assert!(error.starts_with(cause), "{error}");
        }
    }
}
