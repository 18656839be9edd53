#import bevy_pbr::{mesh_functions, mesh_view_bindings::view, forward_io::Vertex}
#import backburn::sh

struct Surface {
    base_color: vec4<f32>,
    emissive: vec4<f32>,
    specular: f32,
    gloss: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var color_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var color_sampler: sampler;

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) light: vec3<f32>,
    @location(1) position: vec3<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) @interpolate(flat) tag_and_count: vec2<u32>,
#ifdef VERTEX_UVS_A
    @location(4) uv: vec2<f32>,
#endif
#ifdef VERTEX_COLORS
    @location(5) color: vec3<f32>,
#endif
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out: Varyings;
    let tag = mesh_functions::get_tag(in.instance_index);
    out.position = (mesh_functions::get_world_from_local(in.instance_index) * vec4(in.position, 1.0)).xyz;
    out.clip = view.clip_from_world * vec4(out.position, 1.0);
#ifdef VERTEX_NORMALS
    out.normal = mesh_functions::mesh_normal_local_to_world(in.normal, in.instance_index);
#else
    out.normal = vec3(0.0, 1.0, 0.0);
#endif
    out.light = sh::smooth_light(tag, out.position, out.normal);
    out.tag_and_count = vec2(tag, sh::real_light_count(tag));
#ifdef VERTEX_UVS_A
    out.uv = in.uv;
#endif
#ifdef VERTEX_COLORS
    out.color = in.color.rgb;
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var albedo = surface.base_color.rgb;
#ifdef VERTEX_COLORS
    albedo *= in.color;
#endif
#ifdef VERTEX_UVS_A
#ifdef TEXTURED
    albedo *= textureSample(color_texture, color_sampler, in.uv).rgb;
#endif
#endif
    let to_eye = normalize(view.world_position - in.position);
    let real = sh::real_light(in.tag_and_count.x, in.tag_and_count.y, in.position, normalize(in.normal), to_eye, surface.gloss);
    return vec4(albedo * (in.light + real.diffuse) + surface.specular * real.specular + surface.emissive.rgb, 1.0);
}
