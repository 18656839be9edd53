//! Reading one TOML file into several structs, each of which owns some of its top-level keys.
//!
//! Serde's `flatten` does the same, but forgets which line a mistake is on, and cannot refuse an unknown key.

use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};
use toml::Spanned;
use toml::de::{DeTable, Error};

use super::toml_file::{explain, line_at, lower_case};
use super::{BadInput, text};

/// The keys that no struct has taken yet.
pub struct Keys<'a> {
    table: DeTable<'a>,
    /// All that any struct asked for, to suggest in place of a misspelt one.
    known: Vec<&'static str>,
}

impl Keys<'_> {
    /// Reads a struct from the keys that are its fields.
    pub fn take<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        T::deserialize(self)
    }

    pub fn discard(&mut self, key: &str) {
        self.table.remove(key);
    }
}

impl<'de> Deserializer<'de> for &mut Keys<'de> {
    type Error = Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.known.extend(fields);
        let own = fields.iter().filter_map(|field| self.table.remove_entry(*field)).collect();
        toml::Deserializer::from(Spanned::new(0..0, own)).deserialize_struct(name, fields, visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(serde::de::Error::custom("only a struct can take keys"))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// `read` takes the keys that it knows, and any that it leaves is an error.
pub fn parse<T>(
    file: &str,
    text: &str,
    read: impl FnOnce(&mut Keys) -> Result<T, Error>,
) -> Result<T, BadInput> {
    let text = lower_case(text);
    let table = DeTable::parse(&text).map_err(|error| explain(file, &text, &error))?;
    let mut keys = Keys { table: table.into_inner(), known: Vec::new() };
    let value = read(&mut keys).map_err(|error| explain(file, &text, &error))?;
    keys.table.keys().min_by_key(|key| key.span().start).map_or(Ok(value), |key| {
        let place = format!("{file}:{}", line_at(&text, key.span().start));
        Err(BadInput::new(place, text::unknown("key", key.get_ref(), &keys.known)))
    })
}
