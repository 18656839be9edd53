// Flat-shaded meshes: houses, plants and loose things. As much as possible is worked out for each
// vertex, since a software adapter pays dearly for each pixel.
//
// Faces share vertices, so a face's colour and normal come from the first vertex of each triangle. What varies
// from place to place is worked out with no normal, so it is smooth across a face whoever owns its corners.
#import backburn::{finish, reflections, sh, shadows, smoke_maps, stage, common, common::{Instance, globals, lens}}

struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    // sRGB, and how much it shines by itself.
    @location(2) color: vec4<f32>,
    // The way to the cell that it burns with in 16ths of a metre, its height in 8ths, and its kind
    // of shading, which is one of those below or 0.
    @location(3) burn: vec4<i32>,
}

const BURNS: i32 = 1;
const CANOPY: i32 = 2;
const GLASS: i32 = 3;
const CLOTH: i32 = 4;

// A house is not shadowed by its own parts that stand out by less than this. In the far map alone, the shadow
// of its eaves would be a row of teeth.
#ifdef READS_NEAR_SHADOWS
const UNSHADOWED_METRES: f32 = 0.0;
#else ifdef HOUSES
const UNSHADOWED_METRES: f32 = 0.8;
#else
const UNSHADOWED_METRES: f32 = 0.0;
#endif

struct Shape {
    position: vec3<f32>,
    normal: vec3<f32>,
    // Glow, char and wetness.
    marks: vec3<f32>,
}

fn shape(in: Vertex, instance: Instance) -> Shape {
    let rows = mat3x4(instance.row_x, instance.row_y, instance.row_z);
    let squared_scale = (rows[0] * rows[0] + rows[1] * rows[1] + rows[2] * rows[2]).xyz;
    let normal = normalize(vec4(in.normal.xyz / squared_scale, 0.0) * rows);
    var out = Shape(vec4(in.position, 1.0) * rows, normal, vec3(0.0));
#ifndef LOOSE
#ifndef FOR_TREES
#ifdef PLANTS
    let root = vec2(rows[0].w, rows[2].w);
#else
    let root = out.position.xz + (vec4(f32(in.burn.x), 0.0, f32(in.burn.y), 0.0) * rows).xz / 16.0;
#endif
    let spread = out.position.xz - root;
    let scorch = common::scorch(root, f32(in.burn.z) / 8.0 * rows[1].y);
    out.marks = select(vec3(0.0), scorch.xyw, in.burn.w >= BURNS);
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
    return shadows::nearest_texel(in.clip, in.id);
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
    @location(0) @interpolate(flat) albedo_and_shine: vec4<f32>,
    @location(1) @interpolate(flat) sky: vec3<f32>,
    @location(2) @interpolate(flat) sunlight: vec3<f32>,
    @location(3) @interpolate(flat) normal_and_gloss: vec4<f32>,
    // The colour of the lamps and fires and the way to them, and the share of the sun that smoke lets through.
    @location(4) lamps_and_sun: vec4<f32>,
    @location(8) to_lamps: vec3<f32>,
    @location(9) haze: vec4<f32>,
    @location(10) marks: vec3<f32>,
#ifdef READS_SURROUNDINGS
    @location(11) position: vec3<f32>,
#endif
#endif
    @location(5) far: vec4<f32>,
#ifdef READS_NEAR_SHADOWS
    @location(6) near: vec4<f32>,
#endif
    @location(7) @interpolate(flat) receiver: vec3<f32>,
}

// The sun as a trilight: whole from the front, and side-on and from behind by what gets through.
fn sun_share(in: Vertex, instance: Instance, own: Shape) -> vec3<f32> {
    var share = vec3(common::sun_share(own.normal));
#ifdef TRANSLUCENCY
    let facing = dot(own.normal, globals.sun);
    // A wider crown has more leaves in the way.
    let leaves = select(1e3, 0.7 + 0.15 * length(instance.row_x.xyz), in.burn.w == CANOPY);
    let thickness = select(leaves, 1.1, in.burn.w == CLOTH);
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
    out.far = shadows::place(globals.far_shadows, own.position);
#ifdef READS_NEAR_SHADOWS
    out.near = shadows::place(globals.near_shadows, own.position);
#endif
    out.receiver = shadows::receiver(own.normal, instance.extra.y + UNSHADOWED_METRES, instance.extra.z);

#ifdef LOOSE
    let tag = u32(instance.extra.w);
    out.albedo_and_tag = vec4(color * (1.0 - haze.a), instance.extra.w);
    out.light = sh::smooth_light(tag, own.position, own.normal);
    out.sunlight = smoke_maps::sunlight_at(own.position) * sun_share(in, instance, own);
    // What glows is brightest at its rim, which gives an echo its roundness.
    let rim = 1.0 - abs(dot(own.normal, normalize(lens.position - own.position)));
    out.shine = mix(color * in.color.a * finish::SHINE * (0.35 + 1.6 * rim * rim), haze.rgb, haze.a);
    out.normal_and_lights = vec4(own.normal, f32(sh::real_light_count(tag)));
    out.position = own.position;
#else
    out.albedo_and_shine = vec4(color * (1.0 - 0.25 * globals.rain * (1.0 - in.color.a)), in.color.a * finish::SHINE * (0.3 + 0.7 * saturate(globals.darkness * 4.0 + globals.overcast)));
    out.sky = sh::sky_light(own.normal);
    out.sunlight = globals.sunlight * sun_share(in, instance, own);
    out.normal_and_gloss = vec4(own.normal, f32(in.burn.w == GLASS));
    out.lamps_and_sun.a = smoke_maps::sun_through(own.position);
#ifdef FOR_EYE
    let probes = sh::probes_at(own.position);
    let mean = vec3(probes[0].w, probes[1].w, probes[2].w);
    out.lamps_and_sun = vec4(common::adapted(mean * 2.2) / 2.2, out.lamps_and_sun.a);
    out.to_lamps = (probes[0].xyz + probes[1].xyz + probes[2].xyz) / (mean.r + mean.g + mean.b + 1e-4);
#endif
    out.haze = haze;
    out.marks = own.marks;
#ifdef READS_SURROUNDINGS
    out.position = own.position;
#endif
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
#ifdef READS_NEAR_SHADOWS
    let sunlit = shadows::sunlit(in.far, in.near, in.receiver);
#else
    let sunlit = shadows::sunlit(in.far, vec4(0.0), in.receiver);
#endif
#ifdef LOOSE
    let tag = u32(in.albedo_and_tag.w);
    let to_eye = normalize(lens.position - in.position);
    let real = sh::real_light(tag, u32(in.normal_and_lights.w), in.position, in.normal_and_lights.xyz, to_eye, 24.0);
    let light = in.light + real.diffuse + in.sunlight * sunlit;
    return vec4(common::tone(in.albedo_and_tag.rgb * light + in.shine + real.specular * 0.03), 1.0);
#else
    let through = in.lamps_and_sun.a;
    let lamps = in.lamps_and_sun.rgb * max(1.0 + dot(in.to_lamps, in.normal_and_gloss.xyz), 0.0);
    let light = in.sky + lamps + in.sunlight * vec3(1.0, through, through * through) * (through * sunlit);
    let fresh = in.albedo_and_shine.rgb * (1.0 - in.marks.y);
    let albedo = (fresh + common::CHAR * in.marks.y) * finish::wetted(in.marks.z);
    var color = finish::seen(albedo * light + fresh * in.albedo_and_shine.a + common::EMBER * in.marks.x, in.haze);
#ifdef HOUSES
#ifdef READS_SURROUNDINGS
    if in.normal_and_gloss.w > 0.0 {
        let mirrored = reflections::reflection(in.position, in.normal_and_gloss.xyz, 0.25);
        color = mix(color, mirrored.rgb, mirrored.a * (1.0 - in.marks.y) * (1.0 - in.haze.a));
    }
#endif
#endif
    return vec4(color, 1.0);
#endif
}

#endif
