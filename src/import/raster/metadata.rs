//! The two kinds of XML in which GDAL and ArcGIS keep what a format has no place for: that in a TIFF's
//! tag 42112, and that in an `.aux.xml` file.

use bevy::math::{DAffine2, dvec2};
use roxmltree::{Document, Node};

use super::band::Band;
use crate::import::projection::{Reference, read_prj};

/// Real files go about eight deep, and the parser recurses at each level.
const MAX_DEPTH: i64 = 64;

fn parse(xml: &str) -> Result<Document<'_>, String> {
    let mut depths = xml.split('<').skip(1).scan(0, |depth, rest| {
        let tag = rest.split('>').next().unwrap_or_default();
        let is_leaf = tag.ends_with('/') || tag.starts_with(['?', '!']);
        *depth =
            if tag.starts_with('/') { *depth - 1 } else { *depth + i64::from(!is_leaf) }.max(0);
        Some(*depth)
    });
    if depths.any(|depth| depth > MAX_DEPTH) {
        return Err("its metadata is nested too deeply".into());
    }
    Document::parse(xml.trim()).map_err(|error| format!("its metadata is damaged ({error})"))
}

fn text<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default()
}

/// `<Item name="SCALE" sample="0" role="scale">0.1</Item>`, and the like.
pub(super) fn read_tag(xml: &str, bands: &mut [Band]) -> Result<(), String> {
    for item in parse(xml)?.descendants().filter(|node| node.has_tag_name("Item")) {
        let band =
            item.attribute("sample").and_then(|band| bands.get_mut(band.parse::<usize>().ok()?));
        match (band, item.attribute("role"), item.attribute("name")) {
            (Some(band), Some(role), _) => band.describe(role, text(item))?,
            (Some(band), None, Some(name)) => describe_freely(band, name, text(item))?,
            _ => {}
        }
    }
    Ok(())
}

/// Anyone may add an item of any name. GDAL acts on no `scale` or `offset` among those.
fn describe_freely(band: &mut Band, key: &str, value: &str) -> Result<(), String> {
    let is_reserved = ["scale", "offset", "nodatavalue"].contains(&&*key.to_lowercase());
    if is_reserved { Ok(()) } else { band.describe(key, value) }
}

/// What an `.aux.xml` file says of the whole grid.
#[derive(Default)]
pub(super) struct Auxiliary {
    pub reference: Reference,
    pub to_map: Option<DAffine2>,
}

pub(super) fn read_auxiliary(xml: &str, bands: &mut [Band]) -> Result<Auxiliary, String> {
    let document = parse(xml)?;
    let root = document.root_element();
    for about in root.children().filter(|node| node.has_tag_name("PAMRasterBand")) {
        let number = about.attribute("band").and_then(|band| band.parse::<usize>().ok());
        let Some(band) = number.and_then(|number| bands.get_mut(number.checked_sub(1)?)) else {
            continue;
        };
        about.children().try_for_each(|node| band.describe(node.tag_name().name(), text(node)))?;
        for item in about.descendants().filter(|node| node.has_tag_name("MDI")) {
            describe_freely(band, item.attribute("key").unwrap_or_default(), text(item))?;
        }
    }
    let child = |name| root.children().find(|node| node.has_tag_name(name));
    // ArcGIS keeps a projection that was defined afterwards in a part of its own.
    let esri = root.descendants().find(|node| node.has_tag_name("GeodataXform"));
    let esri = esri.and_then(|part| part.descendants().find(|node| node.has_tag_name("WKT")));
    let to_map = child("GeoTransform").map(|node| {
        let numbers: Option<Vec<f64>> =
            text(node).split(',').map(|n| n.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[east, xx, yx, north, xy, yy]) => {
                Ok(DAffine2::from_cols(dvec2(xx, xy), dvec2(yx, yy), dvec2(east, north)))
            }
            _ => Err("its `GeoTransform` is not six numbers"),
        }
    });
    let reference = child("SRS").or(esri).map(|node| read_prj(text(node))).unwrap_or_default();
    Ok(Auxiliary { reference, to_map: to_map.transpose()? })
}
