//! Lists the labelled widgets on screen in a file, so that a test can find a button by its label.
//!
//! It does nothing unless `BACKBURN_WIDGET_LIST` names a file. Egui then describes its widgets as
//! it would for a screen reader, and the file is replaced whenever that description changes. It is
//! a JSON array, with each enabled widget's label, its role, its centre in pixels, and whether it
//! is switched on.

use std::path::Path;

use bevy::prelude::*;
use bevy_egui::EguiOutput;
use bevy_egui::egui::accesskit::{Node, Toggled};
use serde_json::{Value, json};

use super::context::Egui;
use crate::platform::process;
use crate::platform::storage::write_atomically;

pub(super) fn plugin(app: &mut App) {
    let Some(path) = process::variable("BACKBURN_WIDGET_LIST") else { return };
    let write = move |egui: If<Res<Egui>>, output: Single<&EguiOutput>, mut last: Local<String>| {
        egui.enable_accesskit();
        let nodes = output.platform_output.accesskit_update.iter().flat_map(|tree| &tree.nodes);
        let list = nodes.filter_map(|(_, node)| describe(node, output.pixels_per_point.into()));
        let text = Value::from_iter(list).to_string();
        if text != *last && write_atomically(Path::new(&path), text.as_bytes()).is_ok() {
            *last = text;
        }
    };
    app.add_systems(Last, write);
}

fn describe(node: &Node, pixels_per_point: f64) -> Option<Value> {
    let label = node.label().or(node.value()).filter(|_| !node.is_disabled())?;
    let area = node.bounds()?;
    let centre = [area.x0 + area.x1, area.y0 + area.y1].map(|sum| sum / 2.0 * pixels_per_point);
    let (role, is_on) = (format!("{:?}", node.role()), node.toggled() == Some(Toggled::True));
    Some(json!({ "label": label, "role": role, "centre": centre, "is_on": is_on }))
}
