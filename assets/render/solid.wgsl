// Flat-shaded meshes: houses, plants, grass and loose things. As much as possible is worked out for each
// vertex, since a software adapter pays dearly for each pixel.
//
// Faces share vertices, so a face's colour and normal come from the first vertex of each triangle.
#import backburn::{reflections, sh, shadows, smoke_maps, stage, common, common::{Instance, globals, lens}}

struct Vertex {
    @location(0) position: vec3<f32>,
    // The last part is 1 on a graded face, which has vertices of its own and blends between them.
    @location(1) normal: vec4<f32>,
    // sRGB, and how much it shines by itself.
    @location(2) color: vec4<f32>,
    // The way to the cell that it burns with in 16ths of a metre, its height in 8ths, and its kind
    // of shading, which is one of those below or 0.
    @location(3) burn: vec4<i32>,
}

const WATER: i32 = -1;
const BURNS: i32 = 1;
const CANOPY: i32 = 2;
const GLASS: i32 = 3;
const CLOTH: i32 = 4;

struct Shape {
    position: vec3<f32>,
    normal: vec3<f32>,
    // Glow and char.
    fire: vec2<f32>,
}

fn shape(in: Vertex, instance: Instance) -> Shape {
    let rows = mat3x4(instance.row_x, instance.row_y, instance.row_z);
    let squared_scale = (rows[0] * rows[0] + rows[1] * rows[1] + rows[2] * rows[2]).xyz;
    let normal = normalize(vec4(in.normal.xyz / squared_scale, 0.0) * rows);
    var out = Shape(vec4(in.position, 1.0) * rows, normal, vec2(0.0));
#ifndef LOOSE
#ifndef FOR_TREES
#ifdef PLANTS
    let root = vec2(rows[0].w, rows[2].w);
#else
    let root = out.position.xz + (vec4(f32(in.burn.x), 0.0, f32(in.burn.y), 0.0) * rows).xz / 16.0;
#endif
    var spread = out.position.xz - root;
    var metres_up = f32(in.burn.z) / 8.0 * rows[1].y;
#ifdef GRASS
    // A blade faces the camera, is lit like a round tuft, and sinks as it nears the edge of the grass.
    let right = normalize(lens.right.xz + vec2(1e-6, 0.0));
    let across = right * spread.x * 0.5 + vec2(-right.y, right.x) * 0.03;
    out.normal = normalize(vec3(across.x, 0.7, across.y));
    var sunk = saturate(4.0 * distance(root, globals.eye.xz) / globals.grass_metres - 3.0);
#ifndef OVERLAY
    // None is left on dug ground.
    sunk = max(sunk, saturate(common::burn_at(common::map_place(root)).b * 3.0 - 1.0));
#endif
    spread = right * spread.x * (1.0 - sunk);
    out.position.y -= metres_up * sunk;
#endif
    let scorch = common::scorch(root, metres_up);
    out.fire = select(vec2(0.0), scorch.xy, in.burn.w >= BURNS);
    if in.burn.w == CANOPY {
        out.position = vec3(root.x + spread.x * scorch.z, out.position.y, root.y + spread.y * scorch.z);
    }
#endif
#endif
    return out;
}

#ifdef FOR_SUN

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) id: f32,
}

@vertex
fn vertex(in: Vertex, instance: Instance) -> Varyings {
    return Varyings(lens.clip_from_world * vec4(shape(in, instance).position, 1.0), instance.extra.z);
}

@fragment
fn fragment(in: Varyings) -> @location(0) u32 {
    let texel = shadows::texel(in.clip.z, in.id);
#ifdef READS_STILL_SHADOWS
    // It is drawn over a copy of that map, whose depths do the depth buffer's job.
    return max(texel, textureLoad(stage::still_shadows, vec2<i32>(in.clip.xy), 0).x);
#else
    return texel;
#endif
}

#else

struct Varyings {
    @builtin(position) clip: vec4<f32>,
#ifdef LOOSE
    @location(0) @interpolate(flat) albedo_and_tag: vec4<f32>,
    @location(1) @interpolate(flat) light: vec3<f32>,
    @location(8) @interpolate(flat) sunlight: vec3<f32>,
    @location(2) @interpolate(flat) shine: vec3<f32>,
    @location(3) @interpolate(flat) normal_and_lights: vec4<f32>,
    @location(4) position: vec3<f32>,
#else
    // The finished colour in shadow, and in the sun.
    @location(0) @interpolate(flat) dark_and_is_graded: vec4<f32>,
    @location(1) @interpolate(flat) lit: vec3<f32>,
#ifdef HOUSES
    @location(2) graded_dark: vec3<f32>,
    @location(3) graded_lit: vec3<f32>,
    @location(4) position: vec3<f32>,
    @location(8) @interpolate(flat) normal_and_gloss: vec4<f32>,
#endif
#endif
    @location(5) far: vec4<f32>,
    @location(6) near: vec4<f32>,
    @location(7) @interpolate(flat) receiver: vec3<f32>,
}

// What becomes of light that has left a surface.
fn finish(color: vec3<f32>, haze: vec4<f32>) -> vec3<f32> {
#ifdef FOR_EYE
    return common::tone(mix(color, haze.rgb, haze.a));
#else ifdef FOR_TREES
    // Over the light that `impostors.wgsl` gives a whole plant.
    return color / (sh::sky_light(vec3(0.0, 1.0, 0.0)) + globals.sunlight * 0.5 + 1e-4);
#else
    return color / common::PICTURE_RANGE;
#endif
}

// The sun as a trilight: whole from the front, and side-on and from behind by what gets through.
fn sun_share(in: Vertex, instance: Instance, own: Shape) -> vec3<f32> {
    var share = vec3(common::sun_share(own.normal));
#ifdef TRANSLUCENCY
#ifdef GRASS
    // A blade faces the eye, whatever the normal of its tuft.
    let facing = dot(normalize(lens.position - own.position), globals.sun);
    let thickness = 0.4;
#else
    let facing = dot(own.normal, globals.sun);
    // A wider crown has more leaves in the way.
    let leaves = select(1e3, 0.7 + 0.15 * length(instance.row_x.xyz), in.burn.w == CANOPY);
    let thickness = select(leaves, 1.1, in.burn.w == CLOTH);
#endif
    // Leaves and undyed cloth both take the blue first.
    let through = exp(-thickness * vec3(0.9, 0.8, 2.0));
    share += through * (0.35 * (1.0 - abs(facing)) + saturate(-facing));
#endif
    return share;
}

@vertex
fn vertex(in: Vertex, instance: Instance) -> Varyings {
    var out: Varyings;
    let own = shape(in, instance);
    out.clip = lens.clip_from_world * vec4(own.position, 1.0);
    let haze = smoke_maps::fog(own.position, out.clip);
    let color = common::decode(in.color.rgb * instance.extra.x);
    let albedo = mix(color, common::CHAR, own.fire.y);
    let shine = color * in.color.a * 2.2 * (1.0 - own.fire.y) + common::EMBER * own.fire.x;
    let sunlight = smoke_maps::sunlight_at(own.position) * sun_share(in, instance, own);
    out.far = shadows::place(globals.far_shadows, own.position);
    out.near = shadows::place(globals.near_shadows, own.position);
    out.receiver = shadows::receiver(own.normal, instance.extra.y, instance.extra.z);

#ifdef LOOSE
    let tag = u32(instance.extra.w);
    out.albedo_and_tag = vec4(albedo * (1.0 - haze.a), instance.extra.w);
    out.light = sh::smooth_light(tag, own.position, own.normal);
    out.sunlight = sunlight;
    out.shine = mix(shine, haze.rgb, haze.a);
    out.normal_and_lights = vec4(own.normal, f32(sh::real_light_count(tag)));
    out.position = own.position;
#else
    var light = sh::sky_light(own.normal);
#ifdef FOR_EYE
    light += common::adapted(sh::probe_light(own.position, own.normal));
#endif
    out.dark_and_is_graded = vec4(finish(albedo * light + shine, haze), in.normal.w);
    out.lit = finish(albedo * (light + sunlight) + shine, haze);
#ifdef HOUSES
    out.graded_dark = out.dark_and_is_graded.rgb;
    out.graded_lit = out.lit;
    out.position = own.position;
    out.normal_and_gloss = vec4(own.normal, f32(in.burn.w == GLASS || in.burn.w == WATER) * (1.0 - own.fire.y) * (1.0 - haze.a));
#endif
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let sunlit = shadows::sunlit(in.far, in.near, in.receiver);
#ifdef LOOSE
    let tag = u32(in.albedo_and_tag.w);
    let to_eye = normalize(lens.position - in.position);
    let real = sh::real_light(tag, u32(in.normal_and_lights.w), in.position, in.normal_and_lights.xyz, to_eye, 24.0);
    let light = in.light + real.diffuse + in.sunlight * sunlit;
    return vec4(common::tone(in.albedo_and_tag.rgb * light + in.shine + real.specular * 0.03), 1.0);
#else
    var dark = in.dark_and_is_graded.rgb;
    var lit = in.lit;
#ifdef HOUSES
    dark = select(dark, in.graded_dark, in.dark_and_is_graded.w > 0.5);
    lit = select(lit, in.graded_lit, in.dark_and_is_graded.w > 0.5);
#endif
    var color = mix(dark, lit, sunlit);
#ifdef HOUSES
#ifdef READS_SURROUNDINGS
    let mirrored = reflections::reflection(in.position, in.normal_and_gloss.xyz, 0.25);
    color = mix(color, mirrored.rgb, mirrored.a * in.normal_and_gloss.w);
#endif
#endif
    return vec4(color, 1.0);
#endif
}

#endif
