//! A table of what a survey's own fuel codes stand for, typed or saved by a spreadsheet.
//!
//! A row has a code, the standard one that it stands for, and then anything at all. A typed line such as
//! `14 = 102 # grass` is a row of one field, which is parted here.

use std::collections::BTreeMap;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};

use crate::files::{BadInput, text};
use crate::world::landscape::is_known_fuel;

const FORM: &str = "write a line as two whole numbers, such as `14 = 102`";

const DELIMITERS: [u8; 3] = *b";\t,";

pub(super) type Codes = BTreeMap<i64, u8>;

fn whole(word: &str) -> Option<i64> {
    text::number(word, -1e15, 1e15).ok().filter(|code| code.fract() == 0.0).map(|code| code as i64)
}

/// Each row, with the line that it starts on.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter);
    // With rows of any length, in text that is already decoded, there is no error that it could find.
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
    let parts = |sign: char| sign.is_whitespace() || "=;\"".contains(sign);
    let field = field.split('#').next().unwrap_or_default();
    field.split(parts).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}

/// The words of a row that should be its two codes. Columns that are empty may come before them.
fn leading_words(row: &StringRecord) -> Vec<&str> {
    let mut fields = row.iter().map(str::trim).skip_while(|field| field.is_empty());
    let first = fields.next().unwrap_or_default();
    let mut leading: Vec<&str> = words(first).collect();
    let second =
        fields.next().filter(|_| !first.contains(['#', '='])).and_then(|field| words(field).next());
    leading.extend(second.filter(|word| leading.len() == 1 || is_figure(word)));
    leading
}

fn is_figure(word: &str) -> bool {
    word.starts_with(|sign: char| sign.is_numeric() || sign == '-')
}

fn has_codes(row: &StringRecord) -> bool {
    matches!(leading_words(row)[..], [own, standard, ..] if whole(own).and(whole(standard)).is_some())
}

fn add(codes: &mut Codes, row: &StringRecord, delimiter: u8) -> Result<(), String> {
    let mut quoted_lines = row.iter().flat_map(|field| field.lines().skip(1));
    if quoted_lines
        .any(|line| rows(line, delimiter).any(|(_, row)| row.len() > 1 && has_codes(&row)))
    {
        return Err("a quotation mark is not closed, and takes in the rows below; close it".into());
    }
    let code =
        |word: &str| whole(word).ok_or_else(|| format!("{} is no code; {FORM}", text::quote(word)));
    let (own, standard) = match leading_words(row)[..] {
        [] => return Ok(()),
        // A title, or headings.
        ref words if codes.is_empty() && !words.iter().take(2).any(|word| is_figure(word)) => {
            return Ok(());
        }
        // A zero in front is left from a mark for thousands.
        [own, standard, ref name @ ..]
            if !name.first().is_some_and(|word| is_figure(word))
                && !(standard.len() == 3
                    && standard.starts_with('0')
                    && row.get(2).is_some_and(is_figure)) =>
        {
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
    // The right delimiter parts the most rows into two codes.
    let score = |delimiter: &u8| {
        rows(text, *delimiter).filter(|(_, row)| row.len() > 1 && has_codes(row)).count()
    };
    let (delimiter, mut codes) =
        (DELIMITERS.into_iter().max_by_key(score).unwrap_or(b','), Codes::new());
    for (number, row) in rows(text, delimiter) {
        add(&mut codes, &row, delimiter)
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
