// Impostors: pictures that stand in for far plants and far chunks.
// Their colours are premultiplied, so their edges filter cleanly.
#import backburn::{sh, shadows, smoke_maps, stage, common, common::{globals, lens}}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) place: vec2<f32>,
    // The colour is the picture's times the one, plus its alpha times the other.
    @location(1) factor: vec3<f32>,
    @location(2) added: vec3<f32>,
    @location(3) @interpolate(flat) opacity: f32,
}

@vertex
fn vertex(
    // For a plant: its foot, and half its width. For a chunk: a corner of its billboard, and how far
    // behind that its middle is.
    @location(0) anchor: vec4<f32>,
    // The place in the atlas. For a plant, also the metres aside and up from its foot.
    @location(1) place: vec4<f32>,
    // A plant's tint, its opacity, its number in shadow maps, and 1 if it burns.
    @location(2) extra: vec4<f32>,
) -> Varyings {
#ifdef WOODS
    let shown = anchor.xyz;
    let position = shown + normalize(shown - lens.position) * anchor.w;
    var factor = vec3(common::PICTURE_RANGE);
    var added = vec3(0.0);
#else
    let toward = normalize((lens.position - anchor.xyz) * vec3(1.0, 0.0, 1.0));
    let scorch = mix(vec3(0.0, 0.0, 1.0), common::scorch(anchor.xz, place.w).xyz, extra.w);
    let stem = anchor.xyz + common::billboard_up(normalize(lens.position - anchor.xyz)) * place.w;
    let position = stem + vec3(toward.z, 0.0, -toward.x) * place.z * scorch.z;
    // It stands in front of its mesh, and covers the same pixels.
    let shown = position + normalize(lens.position - position) * anchor.w;

    // A plant's own shade is in its picture, so only other objects count.
    let far = shadows::place(globals.far_shadows, stem + vec3(0.0, 0.3 * anchor.w, 0.0));
    let sunlit = shadows::sunlit_at_vertex(far, vec4(0.0), vec3(1e6, 1e6, extra.z));
    var light = sh::sky_light(vec3(0.0, 1.0, 0.0)) + smoke_maps::sunlight_at(stem) * 0.5 * sunlit;
#ifdef FOR_EYE
    light += common::adapted(sh::probe_light(position, (toward + vec3(0.0, 1.0, 0.0)) * 0.707));
#endif
    var factor = light * extra.x * extra.x * (1.0 - scorch.y);
    var added = light * common::CHAR * scorch.y + common::EMBER * scorch.x;
#endif
    let clip = lens.clip_from_world * vec4(shown, 1.0);
#ifdef FOR_EYE
    let haze = smoke_maps::fog(position, clip);
    factor *= 1.0 - haze.a;
    added = mix(added, haze.rgb, haze.a);
#else
    factor /= common::PICTURE_RANGE;
    added /= common::PICTURE_RANGE;
#endif
    return Varyings(clip, place.xy, factor, added, extra.y);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var texel = vec4(0.0);
#ifdef WOODS
#ifdef READS_WOOD_PICTURES
    texel = textureSampleLevel(stage::wood_pictures, common::smooth_sampler, in.place, 0.0);
#endif
#else ifdef READS_TREE_PICTURES
    texel = textureSampleLevel(stage::tree_pictures, common::smooth_sampler, in.place, 0.0);
#endif
    // What is nearly clear must not write depth.
    if texel.a < 0.2 {
        discard;
    }
    var color = texel.rgb / texel.a * in.factor + in.added;
#ifdef FOR_EYE
    color = common::tone(color);
#endif
    return vec4(color, 1.0) * (texel.a * in.opacity);
}
