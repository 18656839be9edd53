//! Writes an edited level as TOML, keeping the comments, order and spelling of the file that was
//! opened.
//!
//! It compares the level's parts with those at opening, and patches only the differences into the
//! original text with `toml_edit`. Settings are compared key by key, and the entries of lists by
//! id. Every save starts from that original, so an entry that an undo brings back has its comments
//! again.

use toml_edit::{
    Array, ArrayOfTables, DocumentMut, InlineTable, Item as Node, Table, TableLike, Value,
};

use super::items::{Item, LISTS, Parts};
use crate::files::toml_patch::{self, patch, spelling, table_of};

/// What goes before an entry that is added to a list written over several lines.
const NEW_LINE: &str = "\n    ";

/// The file as it was opened.
pub(super) struct Original {
    text: String,
    document: DocumentMut,
    parts: Parts,
}

impl Original {
    pub fn new(text: &str, parts: Parts) -> Result<Self, String> {
        let refusal = |cause: &str| format!("it cannot be edited: {cause}");
        let document = toml_patch::parse(text).map_err(|error| refusal(error.message()))?;
        let keyless = |(key, node): &(&str, &Node)| has_no_keys(&key.to_lowercase(), node);
        if let Some((key, _)) = document.iter().find(keyless) {
            return Err(refusal(&format!("write `{key}` with keys, as in `{{ x = 1, z = 2 }}`")));
        }
        Ok(Self { text: text.to_owned(), document, parts })
    }

    pub fn rewritten(&self, now: &Parts) -> String {
        if *now == self.parts {
            return self.text.clone();
        }
        let mut document = self.document.clone();
        let [before, after] = [&self.parts, now].map(|parts| {
            let mut table = table_of(&parts.settings);
            table.insert("seed", toml_edit::value(parts.settings.seed as i64));
            table
        });
        // The start is short enough for one line.
        if self.parts.settings.player.start != now.settings.player.start {
            let key = spelling(document.as_table(), "start");
            document.entry(&key).or_insert(toml_edit::value(InlineTable::new()));
        }
        let key = spelling(document.as_table(), "start");
        if let Some(start) = document.get_mut(&key).and_then(Node::as_table_like_mut) {
            let [before, after] =
                [&self.parts, now].map(|parts| table_of(&parts.settings.player.start));
            replace_degrees(start, &before, &after);
        }
        patch(document.as_table_mut(), &before, &after);
        let orphans: String =
            LISTS.into_iter().map(|list| self.rewrite_list(&mut document, list, now)).collect();
        let trailing = orphans + document.trailing().as_str().unwrap_or_default();
        document.set_trailing(trailing);
        document.to_string()
    }

    /// Brings one list up to date. Returns any heading comments that are left with no entry below
    /// them.
    fn rewrite_list(&self, root: &mut Table, list: &str, now: &Parts) -> String {
        let old = self.parts.items.iter().filter(|(_, item)| item.list() == list);
        let mut fates = old.map(|(id, before)| (before, now.items.get(id)));
        let is_new =
            |(id, item): &(_, &Item)| item.list() == list && !self.parts.items.contains_key(*id);
        let added: Vec<Table> =
            now.items.iter().filter(is_new).map(|(_, item)| entry_of(item)).collect();
        // Brings an entry up to date, and says whether it is still there.
        let mut update = |entry: &mut dyn TableLike| match fates.next() {
            Some((before, Some(after))) if before != after => {
                replace_degrees(entry, &entry_of(before), &entry_of(after));
                patch(entry, &entry_of(before), &entry_of(after));
                true
            }
            fate => !matches!(fate, Some((_, None))),
        };
        let (key, mut orphans) = (spelling(root, list), String::new());
        match root.entry(&key).or_insert(Node::ArrayOfTables(ArrayOfTables::new())) {
            Node::Value(Value::Array(entries)) => {
                let keep =
                    |entry: &mut Value| entry.as_inline_table_mut().is_none_or(|it| update(it));
                let kept: Vec<bool> = entries.iter_mut().map(keep).collect();
                if kept.contains(&false) || !added.is_empty() {
                    relist(entries, &kept, added);
                }
            }
            Node::ArrayOfTables(entries) => {
                for mut entry in std::mem::take(entries) {
                    let comments = prefix(entry.decor()).to_owned();
                    if update(&mut entry) {
                        entry.decor_mut().set_prefix(std::mem::take(&mut orphans) + &comments);
                        entries.push(entry);
                    } else if let Some((heading, _)) =
                        comments.rsplit_once("\n\n").filter(|(above, _)| above.contains('#'))
                    {
                        // A comment with a blank line under it is a heading, and outlives the
                        // entry.
                        orphans += &format!("{heading}\n");
                    }
                }
                entries.extend(added);
            }
            _ => {}
        }
        orphans
    }
}

/// The editor works in metres. So a place that the file gives in degrees is written in metres, once
/// it has been moved.
fn replace_degrees(entry: &mut dyn TableLike, before: &Table, after: &Table) {
    const KEYS: [(&str, &str); 4] =
        [("lon", "x"), ("lat", "z"), ("to_lon", "to_x"), ("to_lat", "to_z")];
    let text = |table: &Table, key: &str| table.get(key).map(Node::to_string);
    if KEYS.iter().any(|(_, metres)| text(before, metres) != text(after, metres)) {
        for (degrees, metres) in KEYS {
            let value = entry.remove(&spelling(entry, degrees)).and(after.get(metres));
            value.inspect(|value| _ = entry.insert(metres, (*value).clone()));
        }
    }
}

/// Deletes from and adds to an inline array. `toml_edit` stores a comment at the end of an entry's
/// line with the next entry, but it must go or stay with the entry that it is beside.
fn relist(entries: &mut Array, kept: &[bool], added: Vec<Table>) {
    let first_line = |text: &str| text.find('\n').unwrap_or(0);
    let mut gaps: Vec<String> =
        entries.iter().map(|entry| prefix(entry.decor()).to_owned()).collect();
    let last = entries.iter().last().and_then(|entry| entry.decor().suffix()?.as_str());
    let last = last.unwrap_or_default();
    gaps.push(format!("{last}{}", entries.trailing().as_str().unwrap_or_default()));
    let is_tall = gaps.iter().any(|gap| gap.contains('\n'));
    let old: Vec<Value> = entries.iter().cloned().collect();
    entries.clear();

    let mut beside = &gaps[0][..first_line(&gaps[0])];
    for (index, entry) in old.into_iter().enumerate().filter(|(index, _)| kept[*index]) {
        let (above, next) = (&gaps[index][first_line(&gaps[index])..], &gaps[index + 1]);
        let above = if !beside.is_empty() && !above.starts_with('\n') { NEW_LINE } else { above };
        entries.push_formatted(entry.decorated(format!("{beside}{above}"), ""));
        beside = &next[..first_line(next)];
    }
    for entry in added.into_iter().map(|entry| Value::from(entry.into_inline_table())) {
        let space = if entries.is_empty() { "" } else { " " };
        let gap =
            format!("{}{}", std::mem::take(&mut beside), if is_tall { NEW_LINE } else { space });
        entries.push_formatted(entry.decorated(gap, ""));
    }
    let end = &gaps[gaps.len() - 1];
    let below =
        if !beside.is_empty() && !end.contains('\n') { "\n" } else { &end[first_line(end)..] };
    entries.set_trailing(format!("{beside}{below}"));
}

fn prefix(decor: &toml_edit::Decor) -> &str {
    decor.prefix().and_then(|text| text.as_str()).unwrap_or_default()
}

/// Whether an array such as `[1, 2]` stands where a table is wanted. Serde accepts that, but it has
/// no keys to patch.
fn has_no_keys(key: &str, node: &Node) -> bool {
    match key {
        "start" | "goal" => node.is_array(),
        "materials" => node.as_table_like().is_some_and(|all| all.iter().any(|it| it.1.is_array())),
        _ if !LISTS.contains(&key) => false,
        _ => node.as_array().is_some_and(|all| all.iter().any(Value::is_array)),
    }
}

fn entry_of(item: &Item) -> Table {
    match item {
        Item::Wind(wind) => table_of(wind),
        Item::Fire(fire) => {
            let mut table = table_of(fire);
            let is_default =
                |key: &str, value| ["at", "scatter"].contains(&key) && value == Some(0);
            table.retain(|key, node| !is_default(key, node.as_integer()));
            table
        }
        Item::Stroke(_, stroke) => table_of(stroke),
        Item::Village(village) => table_of(village),
        Item::Place(placement) => table_of(placement),
    }
}
