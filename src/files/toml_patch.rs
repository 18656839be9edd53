//! Changes values in a TOML file, and keeps its comments, its order and its spelling.

use serde::Serialize;
use toml_edit::{ArrayOfTables, DocumentMut, Item as Node, Table, TableLike, TomlError, Value};

use super::toml_file;

/// The game reads a file in any letter case, but TOML does not allow `TRUE`, and takes `[[Place]]`
/// and `[[place]]` for two lists. Such a file is edited in lower case.
pub fn parse(text: &str) -> Result<DocumentMut, TomlError> {
    let has_one_spelling = |document: &DocumentMut| {
        document.iter().all(|(key, _)| spelling(document.as_table(), key) == key)
    };
    let as_written = text.parse().ok().filter(has_one_spelling);
    as_written.map_or_else(|| toml_file::lower_case(text).parse(), Ok)
}

/// A key as the table first spells it.
pub fn spelling(table: &dyn TableLike, key: &str) -> String {
    let own = table.iter().map(|(own, _)| own).find(|own| own.eq_ignore_ascii_case(key));
    own.unwrap_or(key).to_owned()
}

/// Serialises a value with its keys in the order of its fields, and with no `.0` on whole numbers.
pub fn table_of(value: &impl Serialize) -> Table {
    let text =
        toml::to_string(value).expect("our files hold only tables, strings and finite numbers");
    plain_table(text.parse::<DocumentMut>().expect("that crate writes TOML").as_table())
}

fn plain_table(table: &Table) -> Table {
    let plain = |node: &Node| match node {
        Node::Value(value) => Node::Value(plain_value(value)),
        Node::Table(table) => Node::Table(plain_table(table)),
        Node::ArrayOfTables(tables) => {
            Node::ArrayOfTables(tables.iter().map(plain_table).collect())
        }
        Node::None => Node::None,
    };
    table.iter().map(|(key, node)| (key, plain(node))).collect()
}

fn plain_value(value: &Value) -> Value {
    match value {
        Value::Float(number) if number.value().fract() == 0.0 => (*number.value() as i64).into(),
        Value::Array(all) => all.iter().map(plain_value).collect(),
        other => {
            let mut bare = other.clone();
            bare.decor_mut().clear();
            bare
        }
    }
}

fn is_same(a: &Node, b: &Node) -> bool {
    match (a, b) {
        (Node::Table(a), Node::Table(b)) => is_same_table(a, b),
        _ => a.to_string() == b.to_string(),
    }
}

fn is_same_table(a: &Table, b: &Table) -> bool {
    a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_same(a, b)))
}

/// The list `after`, made of the tables that `written` has for `before`. An entry that has only
/// moved keeps its comments, and so does one that has changed where it stood.
fn patched_list(written: &[Table], before: &[Table], after: &ArrayOfTables) -> ArrayOfTables {
    let mut free = Vec::from_iter(before.iter().zip(written).map(Some));
    let take_same = |new: &Table| {
        free.iter_mut().find_map(|old| old.take_if(|(old, _)| is_same_table(old, new)))
    };
    let moved = Vec::from_iter(after.iter().map(take_same));
    let entry = |(index, (new, moved)): (usize, (&Table, Option<(&Table, &Table)>))| {
        let Some((old, written)) = moved.or_else(|| free.get_mut(index)?.take()) else {
            return new.clone();
        };
        let mut table = written.clone();
        patch(&mut table, old, new);
        table
    };
    let mut list = ArrayOfTables::from_iter(after.iter().zip(moved).enumerate().map(entry));
    // A file's tables are written in the order of these numbers.
    let mut positions = written.iter().map(Table::position);
    list.iter_mut().for_each(|table| table.set_position(positions.next().flatten()));
    list
}

/// Makes in `target` the changes from `before` to `after`, and touches nothing else.
pub fn patch(target: &mut dyn TableLike, before: &Table, after: &Table) {
    for (key, _) in before.iter().filter(|(key, _)| !after.contains_key(key)) {
        target.remove(&spelling(target, key));
    }
    for (key, new) in after.iter() {
        if before.get(key).is_some_and(|old| is_same(old, new)) {
            continue;
        }
        let own = spelling(target, key);
        match (target.get_mut(&own), new) {
            (Some(Node::Value(old)), Node::Value(new)) => {
                let decor = old.decor().clone();
                *old = new.clone();
                *old.decor_mut() = decor;
            }
            (_, Node::Value(_)) => _ = target.insert(&own, new.clone()),
            (known, Node::Table(new)) => {
                if known.is_none() {
                    let mut section = Table::new();
                    section.set_implicit(!new.is_empty());
                    target.insert(&own, section.into());
                }
                let empty = Table::new();
                let old = before.get(key).and_then(Node::as_table).unwrap_or(&empty);
                if let Some(inner) = target.get_mut(&own).and_then(Node::as_table_like_mut) {
                    patch(inner, old, new);
                }
            }
            (known, Node::ArrayOfTables(new)) => {
                let tables = |node: Option<Node>| {
                    Vec::from_iter(
                        node.and_then(|node| node.into_array_of_tables().ok()).unwrap_or_default(),
                    )
                };
                let list =
                    patched_list(&tables(known.cloned()), &tables(before.get(key).cloned()), new);
                target.remove(&own);
                target.insert(&own, list.into());
            }
            (_, Node::None) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_of_a_list_keep_their_comments_when_they_move_change_or_lose_a_neighbour() {
        let text = "[[card]]\nsay = 'a' # A\n\n[[card]]\nsay = 'b' # B\n\n[[card]]\nsay = 'c' # C\n\n[end]\n";
        let cards = |words: &str| {
            table_of(
                &serde_json::json!({ "card": Vec::from_iter(words.chars().map(|say| serde_json::json!({ "say": say }))) }),
            )
        };
        for (after, expected) in [
            ("bac", "'b' # B|'a' # A|'c' # C"),
            ("ac", "'a' # A|'c' # C"),
            ("axcd", "'a' # A|\"x\" # B|'c' # C|\"d\""),
            ("", ""),
        ] {
            let mut document = parse(text).unwrap();
            patch(document.as_table_mut(), &cards("abc"), &cards(after));
            let written = document.to_string();
            assert_eq!(
                Vec::from_iter(written.lines().filter_map(|line| line.strip_prefix("say = ")))
                    .join("|"),
                expected
            );
            assert!(written.trim_end().ends_with("[end]"), "{written}");
        }
    }
}
