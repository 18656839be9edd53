//! The triangles of a glTF file's scene, as they stand at rest.

use std::sync::Arc;

use base64::Engine;
use bevy::math::{Affine2, Mat4, Vec2, Vec3, Vec4};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::Mode;
use gltf::{Accessor, Document, Gltf, Primitive, Semantic};
use image::RgbaImage;

use super::surface::{Surface, Texture};
use crate::files::{LevelFolder, text};

/// Counting each time that a mesh is used.
const MAX_VERTICES: usize = 4_000_000;
const MAX_INDICES: usize = 3 * MAX_VERTICES;
const MAX_NODES: usize = 100_000;
const MAX_BUFFER_BYTES: usize = 512 << 20;
const MAX_PICTURES: usize = 256;
/// Triangles take one colour each, so a picture is no use at a larger size.
const PICTURE_PIXELS: u32 = 512;

/// One use of a primitive, in the scene's space.
pub(super) struct Part {
    pub positions: Vec<Vec3>,
    /// Each is empty, or as long as `positions`.
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    pub indices: Vec<u32>,
    pub surface: Surface,
}

struct Reader<'a> {
    folder: &'a LevelFolder,
    name: &'a str,
    buffers: Vec<Vec<u8>>,
    pictures: Vec<Option<Arc<RgbaImage>>>,
    vertices: usize,
    indices: usize,
}

pub(super) fn parts(folder: &LevelFolder, name: &str) -> Result<Vec<Part>, String> {
    let (document, mut blob) = parse(&folder.read(name)?)?;
    let pictures = vec![None; document.images().len()];
    let mut reader =
        Reader { folder, name, buffers: Vec::new(), pictures, vertices: 0, indices: 0 };
    let mut buffer_bytes = 0;
    for buffer in document.buffers() {
        let bytes = match buffer.source() {
            gltf::buffer::Source::Uri(uri) => reader.fetch(uri)?,
            gltf::buffer::Source::Bin => {
                blob.take().ok_or("a buffer has neither a URI nor a chunk")?
            }
        };
        buffer_bytes += bytes.len();
        reader.buffers.push(bytes);
        if buffer_bytes > MAX_BUFFER_BYTES {
            return Err(format!("its buffers are over the limit of {} MB", MAX_BUFFER_BYTES >> 20));
        }
    }
    let scene = document.default_scene().or(document.scenes().next()).ok_or("it has no scene")?;
    let mut nodes: Vec<_> = scene.nodes().map(|node| (node, Mat4::IDENTITY)).collect();
    let (mut parts, mut visits) = (Vec::new(), 0);
    while let Some((node, parent)) = nodes.pop() {
        let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        for primitive in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
            parts.extend(reader.part(&primitive, transform)?);
            visits += 1;
        }
        visits += node.children().len();
        if visits > MAX_NODES {
            return Err(format!(
                "it is over the limit of {MAX_NODES} nodes, or they form a circle"
            ));
        }
        nodes.extend(node.children().map(|child| (child, transform)));
    }
    Ok(parts)
}

/// The name, within the level's folder, of a file that a model names.
fn named_by(model: &str, uri: &str) -> String {
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    let folder = model
        .rfind(['/', '\\'])
        .filter(|_| !name.starts_with(['/', '\\']))
        .map_or(0, |slash| slash + 1);
    format!("{}{name}", &model[..folder])
}

/// A model's own file, and the first few that it names, whether or not they are there.
pub fn files_of(folder: &LevelFolder, name: &str) -> Vec<String> {
    let json = folder
        .read(name)
        .and_then(|file| parse(&file))
        .map(|(document, _)| document.into_json())
        .unwrap_or_default();
    let uris = json
        .buffers
        .iter()
        .map(|buffer| &buffer.uri)
        .chain(json.images.iter().map(|image| &image.uri));
    let named =
        uris.flatten().filter(|uri| !uri.starts_with("data:")).map(|uri| named_by(name, uri));
    [name.to_owned()].into_iter().chain(named.take(MAX_PICTURES)).collect()
}

fn parse(file: &[u8]) -> Result<(Document, Option<Vec<u8>>), String> {
    let invalid = |cause: gltf::Error| {
        format!("it is not glTF that the game reads: {:.200}", cause.to_string())
    };
    let decoded = (!file.starts_with(b"glTF")).then(|| text::decode(file)).flatten();
    // The crate takes the header's own length from this without a check.
    if decoded.is_none()
        && file.get(8..12).is_some_and(|length| length[0] < 12 && length[1..] == [0; 3])
    {
        return Err("it is not glTF that the game reads: its header is damaged".into());
    }
    let bytes = decoded.as_ref().map_or(file, String::as_bytes);
    let Gltf { document, blob } = Gltf::from_slice_without_validation(bytes).map_err(invalid)?;
    let json = document.into_json();
    // Its validation looks these up before it has checked them.
    let mut used = json
        .meshes
        .iter()
        .flat_map(|mesh| &mesh.primitives)
        .flat_map(|one| one.attributes.values());
    if used.any(|accessor| accessor.value() >= json.accessors.len()) {
        return Err("a mesh names an accessor that is not there".into());
    }
    let is_sourceless = |image: &gltf::json::Image| match image.buffer_view {
        Some(_) => image.mime_type.is_none(),
        None => image.uri.is_none(),
    };
    if json.images.iter().any(is_sourceless) {
        return Err("a picture has neither a URI nor a buffer view and a type".into());
    }
    Ok((Document::from_json(json).map_err(invalid)?, blob))
}

/// The crate's readers panic on what the format forbids, so that is refused first.
fn check(accessor: &Accessor, shapes: &[Dimensions], types: &[DataType]) -> Result<(), String> {
    let fits = |view: gltf::buffer::View, offset: usize, count: usize, size: usize| {
        let stride = view.stride().unwrap_or(size);
        let end = count
            .saturating_sub(1)
            .saturating_mul(stride)
            .saturating_add(offset)
            .saturating_add(size);
        count > 0
            && stride >= size
            && end <= view.length()
            && view.offset().checked_add(view.length()).is_some()
    };
    let is_sound = shapes.contains(&accessor.dimensions())
        && types.contains(&accessor.data_type())
        && accessor
            .view()
            .is_none_or(|view| fits(view, accessor.offset(), accessor.count(), accessor.size()))
        && accessor.sparse().is_none_or(|sparse| {
            let (count, indices, values) = (sparse.count(), sparse.indices(), sparse.values());
            fits(indices.view(), indices.offset(), count, indices.index_type().size())
                && fits(values.view(), values.offset(), count, accessor.size())
        });
    match accessor.count() {
        count if count > MAX_INDICES => Err(too_many()),
        _ if is_sound => Ok(()),
        _ => Err(format!(
            "accessor {} is of the wrong type, or runs past its buffer view",
            accessor.index()
        )),
    }
}

/// It makes no more room than a file of this length could fill.
fn decode(file: &[u8]) -> image::ImageResult<image::DynamicImage> {
    /// Deflate packs 1,032 to one, and a bit of a PNG may become four bytes.
    const MAX_EXPANSION: u64 = 1032 * 32;
    let mut reader = image::ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    limits.max_alloc = limits.max_alloc.min(Some(MAX_EXPANSION * file.len() as u64));
    reader.limits(limits);
    reader.decode()
}

fn too_many() -> String {
    format!("it is over the limit of {MAX_VERTICES} vertices or triangles")
}

impl Reader<'_> {
    fn fetch(&self, uri: &str) -> Result<Vec<u8>, String> {
        if let Some((_, data)) =
            uri.strip_prefix("data:").and_then(|data| data.split_once(";base64,"))
        {
            let bytes = base64::prelude::BASE64_STANDARD.decode(data);
            return bytes.map_err(|cause| format!("a data URI is damaged: {cause}"));
        }
        self.folder.read(&named_by(self.name, uri))
    }

    fn picture(&mut self, image: gltf::Image) -> Result<Arc<RgbaImage>, String> {
        if let Some(known) = &self.pictures[image.index()] {
            return Ok(Arc::clone(known));
        } else if self.pictures.iter().flatten().count() == MAX_PICTURES {
            return Err(format!("it is over the limit of {MAX_PICTURES} pictures"));
        }
        let bytes = match image.source() {
            gltf::image::Source::Uri { uri, .. } => self.fetch(uri)?,
            gltf::image::Source::View { view, .. } => {
                let rest = self.buffers[view.buffer().index()].get(view.offset()..);
                rest.and_then(|rest| rest.get(..view.length()))
                    .ok_or("a picture runs past its buffer")?
                    .to_vec()
            }
        };
        let unreadable = |cause| {
            format!("picture {} is not a PNG or JPEG that can be read: {cause}", image.index())
        };
        let whole = decode(&bytes).map_err(unreadable)?;
        let [width, height] =
            [whole.width(), whole.height()].map(|side| side.clamp(1, PICTURE_PIXELS));
        let picture = Arc::new(whole.thumbnail_exact(width, height).into_rgba8());
        Ok(Arc::clone(self.pictures[image.index()].insert(picture)))
    }

    /// With the set of UVs that its picture uses.
    fn surface(&mut self, material: &gltf::Material) -> Result<(Surface, u32), String> {
        let (mut surface, mut set) = (Surface::new(material), 0);
        if let Some(info) = material.pbr_metallic_roughness().base_color_texture() {
            let (moved, sampler) = (info.texture_transform(), info.texture().sampler());
            set = moved.as_ref().and_then(|moved| moved.tex_coord()).unwrap_or(info.tex_coord());
            let transform = moved.map_or(Affine2::IDENTITY, |moved| {
                Affine2::from_scale_angle_translation(
                    moved.scale().into(),
                    -moved.rotation(),
                    moved.offset().into(),
                )
            });
            let (picture, wraps) =
                (self.picture(info.texture().source())?, [sampler.wrap_s(), sampler.wrap_t()]);
            surface.texture = Some(Texture { picture, transform, wraps });
        }
        Ok((surface, set))
    }

    /// `None` for points and lines.
    fn part(&mut self, primitive: &Primitive, transform: Mat4) -> Result<Option<Part>, String> {
        use DataType::{F32, U8, U16, U32};
        let is_solid =
            matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan);
        let Some(positions) = primitive.get(&Semantic::Positions).filter(|_| is_solid) else {
            return Ok(None);
        };
        let ((surface, set), count) = (self.surface(&primitive.material())?, positions.count());
        check(&positions, &[Dimensions::Vec3], &[F32])?;
        for (accessor, shapes, types) in [
            (primitive.get(&Semantic::TexCoords(set)), &[Dimensions::Vec2][..], [F32, U8, U16]),
            (
                primitive.get(&Semantic::Colors(0)),
                &[Dimensions::Vec3, Dimensions::Vec4],
                [F32, U8, U16],
            ),
            (primitive.indices(), &[Dimensions::Scalar], [U8, U16, U32]),
        ] {
            accessor.map_or(Ok(()), |accessor| check(&accessor, shapes, &types))?;
        }
        self.vertices += count;
        self.indices += primitive.indices().map_or(count, |indices| indices.count());
        if self.vertices > MAX_VERTICES || self.indices > MAX_INDICES {
            return Err(too_many());
        }

        const SHORT: &str = "a mesh runs past the end of its buffer";
        let reader = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
        let positions = reader.read_positions().ok_or(SHORT)?.take(count);
        let positions: Vec<Vec3> =
            positions.map(|point| transform.transform_point3(point.into())).collect();
        let uvs =
            reader.read_tex_coords(set).into_iter().flat_map(|uvs| uvs.into_f32().map(Vec2::from));
        let colors =
            reader.read_colors(0).into_iter().flat_map(|all| all.into_rgba_f32().map(Vec4::from));
        let (uvs, colors): (Vec<_>, Vec<_>) =
            (uvs.take(count).collect(), colors.take(count).collect());
        let order: Vec<u32> = match primitive.indices() {
            Some(all) => reader.read_indices().ok_or(SHORT)?.into_u32().take(all.count()).collect(),
            None => (0..count as u32).collect(),
        };
        let is_whole = |length: usize| length == 0 || length == positions.len();
        if order.iter().any(|index| *index as usize >= positions.len())
            || !is_whole(uvs.len())
            || !is_whole(colors.len())
        {
            return Err("a mesh names a vertex that it does not have".into());
        } else if !positions.iter().all(|point| point.abs().cmplt(Vec3::splat(1e12)).all()) {
            return Err("a vertex is not a number, or is absurdly far away".into());
        }
        let indices = triangles(primitive.mode(), &order, transform.determinant() < 0.0);
        Ok(Some(Part { positions, uvs, colors, indices, surface }))
    }
}

/// Three indices to a triangle. A mirror image has the other winding.
fn triangles(mode: Mode, order: &[u32], is_mirrored: bool) -> Vec<u32> {
    let all: Vec<[u32; 3]> = match mode {
        Mode::TriangleStrip => order
            .windows(3)
            .enumerate()
            .map(|(n, three)| [three[n % 2], three[1 - n % 2], three[2]])
            .collect(),
        Mode::TriangleFan => order.windows(3).map(|three| [order[0], three[1], three[2]]).collect(),
        _ => order.as_chunks().0.to_vec(),
    };
    all.into_iter().flat_map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }).collect()
}
