//! Checked lookups in a glTF file's JSON, each with a message for when it fails.
//!
//! The `gltf` crate is used only to parse. Its validation refuses extensions that the game reads,
//! and its readers panic on a bad index, so each index is checked here when it is used.

use gltf::json::root::Get;
use gltf::json::validation::Checked;
use gltf::json::{Index, Root};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::files::text::quote;

pub(super) fn invalid(cause: impl ToString) -> String {
    format!("it is not glTF that the game reads: {:.200}", cause.to_string())
}

pub(super) fn unread_extension(name: &str) -> String {
    format!("it needs {}, which the game does not read; export it without that", quote(name))
}

/// Unwraps a value that must be one of those that the format lists. `what` names it in the error.
pub(super) fn valid<T: Copy>(value: &Checked<T>, what: &str) -> Result<T, String> {
    match value {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => Err(invalid(format!("{what} is unknown"))),
    }
}

/// Parses an extension that the `gltf` crate leaves as raw JSON.
pub(super) fn extension<T: DeserializeOwned>(
    others: Option<&Map<String, Value>>,
    name: &str,
) -> Result<Option<T>, String> {
    let value = others.and_then(|others| others.get(name)).cloned();
    let parsed = value.map(serde_json::from_value).transpose();
    parsed.map_err(|cause| invalid(format!("{name}: {cause}")))
}

pub(super) fn get<T>(root: &Root, index: Index<T>) -> Result<&T, String>
where
    Root: Get<T>,
{
    root.get(index).ok_or_else(|| {
        let kind = std::any::type_name::<T>().rsplit(':').next().unwrap_or_default();
        invalid(format!("it names {} {index}, which is not there", kind.to_lowercase()))
    })
}
