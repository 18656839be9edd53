// A level's own models, with their textures and smooth normals. They take the same light, shadows, haze and
// char as the game's own houses.
#import backburn::{finish, sh, shadows, smoke_maps, stage, common, common::{Instance, globals, lens}}

@group(2) @binding(0) var picture: texture_2d<f32>;
@group(2) @binding(1) var picture_sampler: sampler;

const BURNS: f32 = 1.0;
const SHINES: f32 = 5.0;
// Its normals are smooth and its triangles flat, so it may be this much further from its own shadow.
const FACET_METRES: f32 = 0.05;

struct Vertex {
    @location(0) position: vec3<f32>,
    // The last part is its kind of shading, in 127ths.
    @location(1) normal: vec4<f32>,
    // sRGB, and alpha.
    @location(2) color: vec4<f32>,
    @location(3) uv: vec2<f32>,
}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    // The third part is the alpha, over the cutoff.
    @location(0) uv_and_alpha: vec3<f32>,
    @location(1) @interpolate(flat) id: f32,
#ifndef FOR_SUN
    @location(2) shade: vec3<f32>,
    @location(3) sun: vec3<f32>,
    // The light of its char and its embers.
    @location(4) burnt: vec3<f32>,
    @location(5) haze: vec4<f32>,
    @location(6) far: vec4<f32>,
    @location(7) near: vec4<f32>,
    @location(8) margins: vec2<f32>,
#endif
}

// An instance's tag is the alpha under which its picture is cut out, or 0 if it has no picture.
@vertex
fn vertex(in: Vertex, instance: Instance) -> Varyings {
    let rows = mat3x4(instance.row_x, instance.row_y, instance.row_z);
    let position = vec4(in.position, 1.0) * rows;
    var out: Varyings;
    out.clip = lens.clip_from_world * vec4(position, 1.0);
    out.uv_and_alpha = vec3(in.uv, in.color.a / select(0.5, instance.extra.w, instance.extra.w > 0.0));
    out.id = instance.extra.z;
#ifndef FOR_SUN
    let normal = normalize(vec4(in.normal.xyz, 0.0) * rows);
    let foot = common::translation(instance);
    let shading = round(in.normal.w * 127.0);
    // It burns with the ground a little inside it, since its eaves overhang.
    let marks = common::scorch(mix(foot.xz, position.xz, 0.7), position.y - foot.y) * f32(shading >= BURNS);
    var light = sh::sky_light(normal);
#ifdef FOR_EYE
    light += common::adapted(sh::probe_light(position, normal));
#endif
    let sun = smoke_maps::sunlight_at(position) * common::sun_share(normal);
    let color = common::decode(in.color.rgb) * (1.0 - marks.y) * finish::wetted(marks.w) * (1.0 - 0.25 * globals.rain);
    out.shade = color * (light + finish::SHINE * f32(shading == SHINES));
    out.sun = color * sun;
    out.burnt = common::CHAR * marks.y * (light + sun * 0.5) + common::EMBER * marks.x;
    out.haze = smoke_maps::fog(position, out.clip);
    out.far = shadows::place(globals.far_shadows, position);
    out.near = shadows::place(globals.near_shadows, position);
    out.margins = shadows::receiver(normal, instance.extra.y + FACET_METRES, 0.0).xy;
#endif
    return out;
}

#ifdef FOR_SUN

@fragment
fn fragment(in: Varyings) -> @location(0) u32 {
#ifdef CUT_OUT
    if textureSample(picture, picture_sampler, in.uv_and_alpha.xy).a * in.uv_and_alpha.z < 1.0 {
        discard;
    }
#endif
    return shadows::nearest_texel(in.clip, in.id);
}

#else

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let texel = textureSample(picture, picture_sampler, in.uv_and_alpha.xy);
    let sunlit = shadows::sunlit(in.far, in.near, vec3(in.margins, in.id));
#ifdef CUT_OUT
    if texel.a * in.uv_and_alpha.z < 1.0 {
        discard;
    }
#endif
    return vec4(finish::seen(texel.rgb * (in.shade + in.sun * sunlit) + in.burnt, in.haze), 1.0);
}

#endif
