//! A level's baked models as bytes. A session holds them so that it can be watched after their files are gone.

use bevy::math::{UVec2, Vec3};

use super::wire::{Cursor, Malformed, Put};
use crate::world::models::{BakedModel, Facet, Finish, Picture, Surface, SurfaceVertex};

const MAX_NAME_BYTES: usize = 4096;

pub fn put_model(out: &mut Vec<u8>, name: &str, model: &BakedModel) {
    out.put_unsigned(name.len() as u64);
    out.extend(name.as_bytes());
    out.extend(model.metres.to_array().map(f32::to_le_bytes).as_flattened());
    put_triples(out, &model.points);
    put_triples(out, &model.collider);
    put_triples(out, &model.facets.iter().map(|facet| facet.corners).collect::<Vec<_>>());
    out.extend(
        model
            .facets
            .iter()
            .flat_map(|Facet { color: [r, g, b], shines, .. }| [*r, *g, *b, (*shines).into()]),
    );
    out.put_unsigned(model.pictures.len() as u64);
    model.pictures.iter().for_each(|picture| put_picture(out, picture));
    model.surfaces.iter().for_each(|surface| put_surface(out, surface));
}

pub fn take_model(bytes: &mut Cursor) -> Result<(String, BakedModel), Malformed> {
    let length = bytes.count(MAX_NAME_BYTES)?;
    let name = str::from_utf8(bytes.bytes(length)?).map_err(|_| Malformed)?.to_owned();
    let metres =
        Vec3::from([bytes.array()?, bytes.array()?, bytes.array()?].map(f32::from_le_bytes));
    let points = take_triples(bytes, BakedModel::MAX_POINTS)?;
    let collider = take_triples(bytes, BakedModel::MAX_COLLIDER_TRIANGLES)?;
    let triangles = take_triples(bytes, BakedModel::MAX_FACETS)?;
    let is_sound = metres.is_finite()
        && metres.min_element() > 0.0
        && collider
            .iter()
            .chain(&triangles)
            .flatten()
            .all(|point| usize::from(*point) < points.len());
    let facet = |corners| {
        bytes.array().map(|[r, g, b, shines]| Facet {
            corners,
            color: [r, g, b],
            shines: shines != 0,
        })
    };
    let facets = triangles.into_iter().map(facet).collect::<Result<_, _>>()?;
    // In version 2 of the format it ends here.
    let count = if bytes.0.is_empty() { 0 } else { bytes.count(Picture::MAX_COUNT)? };
    let pictures = (0..count).map(|_| take_picture(bytes)).collect::<Result<_, _>>()?;
    let (mut surfaces, mut room) = (Vec::new(), BakedModel::MAX_FACETS);
    while !bytes.0.is_empty() {
        room -= surfaces.push_mut(take_surface(bytes, count, room)?).triangles.len();
    }
    let model = BakedModel { metres, points, facets, surfaces, pictures, collider };
    is_sound.then_some((name, model)).ok_or(Malformed)
}

fn put_picture(out: &mut Vec<u8>, Picture { size, wraps, is_pixelated, file }: &Picture) {
    let [across, down] =
        wraps.map(|own| Picture::WRAPS.iter().take_while(|it| **it != own).count());
    let numbers =
        [size.x as usize, size.y as usize, across, down, (*is_pixelated).into(), file.len()];
    numbers.into_iter().for_each(|number| out.put_unsigned(number as u64));
    out.extend(file);
}

fn take_picture(bytes: &mut Cursor) -> Result<Picture, Malformed> {
    let size = UVec2::new(bytes.unsigned()?, bytes.unsigned()?);
    let mut wrap = || Picture::WRAPS.get(bytes.unsigned::<usize>()?).copied().ok_or(Malformed);
    let (wraps, is_pixelated) = ([wrap()?, wrap()?], bytes.unsigned::<u8>()? != 0);
    let length = bytes.unsigned()?;
    let picture = Picture { size, wraps, is_pixelated, file: bytes.bytes(length)?.to_vec() };
    let is_sound = size.min_element() > 0 && size.max_element() <= Picture::MAX_SIDE;
    is_sound.then_some(picture).ok_or(Malformed)
}

fn put_surface(out: &mut Vec<u8>, Surface { finish, vertices, triangles }: &Surface) {
    out.put_unsigned(finish.picture.map_or(0, |picture| u64::from(picture) + 1));
    out.extend([finish.alpha_cutoff, finish.shines.into(), finish.is_double_sided.into()]);
    put_triples(out, triangles);
    put_triples(out, &Vec::from_iter(vertices.iter().map(|vertex| vertex.point)));
    for SurfaceVertex { normal, color, uv, .. } in vertices {
        out.extend(normal.map(i8::cast_unsigned).iter().chain(color));
        out.extend(uv.map(f32::to_le_bytes).as_flattened());
    }
}

/// The model has so many `pictures`, and `room` for so many more triangles.
fn take_surface(bytes: &mut Cursor, pictures: usize, room: usize) -> Result<Surface, Malformed> {
    let number = bytes.unsigned::<usize>()?;
    let [alpha_cutoff, shines, is_double_sided] = bytes.array()?;
    let picture = number.checked_sub(1).map(|index| index as u8);
    let finish = Finish {
        picture,
        alpha_cutoff,
        shines: shines != 0,
        is_double_sided: is_double_sided != 0,
    };
    let triangles = take_triples(bytes, room)?;
    let points = take_triples(bytes, 3 * triangles.len())?;
    let vertex = |point| {
        let (normal, color) = (bytes.array()?.map(u8::cast_signed), bytes.array()?);
        let uv = [bytes.array()?, bytes.array()?].map(f32::from_le_bytes);
        uv.iter()
            .all(|part| part.is_finite())
            .then_some(SurfaceVertex { point, normal, color, uv })
            .ok_or(Malformed)
    };
    let vertices: Vec<_> = points.into_iter().map(vertex).collect::<Result<_, _>>()?;
    let is_sound = number <= pictures
        && !triangles.is_empty()
        && triangles.as_flattened().iter().all(|corner| usize::from(*corner) < vertices.len());
    is_sound.then_some(Surface { finish, vertices, triangles }).ok_or(Malformed)
}

fn put_triples(out: &mut Vec<u8>, triples: &[[u16; 3]]) {
    out.put_unsigned(triples.len() as u64);
    let mut last = [0u16; 3];
    for triple in triples {
        (0..3).for_each(|n| out.put_signed((triple[n].wrapping_sub(last[n]) as i16).into()));
        last = *triple;
    }
}

fn take_triples(bytes: &mut Cursor, max: usize) -> Result<Vec<[u16; 3]>, Malformed> {
    let (count, mut last) = (bytes.count(max)?, [0u16; 3]);
    let next = |_| {
        last.iter_mut()
            .try_for_each(|n| bytes.signed().map(|change| *n = n.wrapping_add_signed(change)))?;
        Ok(last)
    };
    (0..count).map(next).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::world::models::tests::{baked, shed};

    #[test]
    fn a_textured_model_comes_back_whole_and_a_damaged_one_never_panics() {
        let (model, mut bytes) = (baked(&shed(json!({ "mesh": 0 }))).unwrap(), Vec::new());
        assert_eq!((model.surfaces.len(), model.pictures.len()), (1, 1));
        put_model(&mut bytes, "shed", &model);
        assert!(
            take_model(&mut Cursor(&bytes))
                .is_ok_and(|taken| taken == ("shed".into(), model.clone()))
        );

        let mut plain = Vec::new();
        put_model(
            &mut plain,
            "shed",
            &BakedModel { facets: Vec::new(), points: Vec::new(), collider: Vec::new(), ..model },
        );
        crate::fuzzing::fuzz(&[plain], |bytes| {
            let taken = take_model(&mut Cursor(bytes));
            taken.is_ok_and(|(_, model)| model.pictures.iter().all(|it| it.decode().is_ok()))
        });
    }
}
