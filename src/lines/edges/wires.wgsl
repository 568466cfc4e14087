// Draws the centre line of geometry thinner than a unit, which is a pixel or a block of pixel art. As in Emil Persson's
// "Phone-wire AA" (2012), the line stays one unit wide and gets fainter instead of thinner.

#import bevy_stylize::internal::{
    line::{strength_at, style, weight_at, width_at},
    scene_depth::scene_depth,
    screen::{pixel_size, unproject, view, within_view},
    segment::{NOWHERE, across_of, face_heights, is_silhouette, nearest_share, posed_edge, quad_vertex, span_of},
}

// x is the unit's size in pixels, and y is 1 if back faces are culled.
@group(0) @binding(2) var<uniform> unit: vec4<f32>;

// The thickest wire, in units. It is a little over 1, since even one unit has gaps where samples fall badly.
const THICKEST: f32 = 1.3;

struct Wire {
    @builtin(position) position: vec4<f32>,
    // Each end's pixel and depth.
    @location(0) @interpolate(flat) start: vec3<f32>,
    @location(1) @interpolate(flat) end: vec3<f32>,
    // In world units.
    @location(2) @interpolate(flat) thickness: f32,
}

fn height_of(third: vec3<f32>, a: vec3<f32>, b: vec3<f32>) -> f32 {
    return length(cross(third - a, b - a)) / max(distance(a, b), 1e-20);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) pose: u32) -> Wire {
    let edge = posed_edge(pose, index / 6u);
    let span = span_of(edge.a, edge.b);
    var out: Wire;
    out.position = NOWHERE;
    if !span.exists || !(edge.is_border || is_silhouette(edge)) || (edge.is_turned_away && unit.y > 0.0) {
        return out;
    }
    // The thickness is that of the tube that the two faces suggest, or their height on screen if that is more.
    let side = min(height_of(edge.left, edge.a, edge.b), height_of(edge.right, edge.a, edge.b));
    let tube = side / max(sqrt(saturate(0.5 - 0.5 * edge.cosine)), 1e-3);
    let heights = face_heights(edge, span);
    let ws = vec2((view.clip_from_world * vec4(edge.left, 1.0)).w, (view.clip_from_world * vec4(edge.right, 1.0)).w);
    let seen = abs(heights * ws) * pixel_size(1.0);
    out.thickness = max(select(tube, 0.0, edge.is_border), max(seen.x, seen.y));
    let pixels = out.thickness / vec2(pixel_size(span.start.w), pixel_size(span.end.w));
    if min(pixels.x, pixels.y) > THICKEST * unit.x {
        return out;
    }
    // Move both silhouette edges of the wire onto its centre line.
    let inward = across_of(span.start.xy, span.end.xy) * sign(heights.x + heights.y) / 2.0;
    out.start = span.start.xyz + vec3(inward * pixels.x, 0.0);
    out.end = span.end.xyz + vec3(inward * pixels.y, 0.0);
    out.position = quad_vertex(out.start.xy, out.end.xy, unit.x + 1.5, index);
    return out;
}

// Whether the scene on one side lies well behind the wire. If not, this is the edge of a wider surface.
fn is_clear(center: vec3<f32>, step: vec2<f32>) -> bool {
    let near = scene_depth(within_view(vec2<i32>(center.xy + step)), 0);
    let far = scene_depth(within_view(vec2<i32>(center.xy + 2.0 * step)), 0);
    let own = unproject(center.xy, center.z);
    // The depth gaps to the neighbouring surface, and to that surface extrapolated to the wire.
    let gaps = own.z - vec2(unproject(center.xy, near).z, unproject(center.xy, 2.0 * near - far).z);
    let units = gaps / (pixel_size(own.w) * unit.x);
    // At a grazing angle, an edge just above a floor has a large depth gap but is not a wire.
    let slant = length(vec2(1.0, (units.x - units.y) * unit.x / length(step)));
    return near <= 0.0 || min(units.x, units.y) > 1.5 * slant || units.x > 40.0;
}

struct Found {
    // The pixel's offset from the centre line.
    offset: vec2<f32>,
    // In view space, with the clip position's w.
    point: vec4<f32>,
    // In units; 0 if the geometry is not a wire here.
    thickness: f32,
}

fn find(in: Wire, pixel: vec2<f32>) -> Found {
    let center = mix(in.start, in.end, nearest_share(in.start.xy, in.end.xy, pixel));
    let point = unproject(center.xy, center.z);
    let thickness = in.thickness / (pixel_size(point.w) * unit.x);
    let step = across_of(in.start.xy, in.end.xy) * (0.5 * THICKEST * unit.x + 0.9);
    let is_wire = thickness <= THICKEST && is_clear(center, step) && is_clear(center, -step);
    return Found(pixel - center.xy, point, select(0.0, thickness, is_wire));
}

// What is thinner than a twentieth of a unit fades away.
fn faintness(thickness: f32) -> f32 {
    return mix(0.5, 1.0, saturate(thickness)) * smoothstep(0.02, 0.08, thickness);
}

// A seed lies at its pixel's lower right corner.
@fragment
fn erase(in: Wire) -> @location(0) vec4<f32> {
    let found = find(in, in.position.xy + 0.5);
    if found.thickness <= 0.0 || length(found.offset) > 2.0 {
        discard;
    }
    return vec4(0.0);
}

@fragment
fn seed(in: Wire) -> @location(0) vec4<f32> {
    let found = find(in, in.position.xy + 0.5);
    let amount = saturate(1.0 - length(found.offset)) * sign(found.thickness);
    let distance = length(found.point.xyz);
    let full = width_at(found.point.w, weight_at(distance, vec3(0.0), 1.0));
    let width = mix(min(full, 2.0), full, smoothstep(0.6, THICKEST, found.thickness));
    let opacity = strength_at(found.point.xyz) * min(width / 2.0, 1.0) * faintness(found.thickness);
    return vec4(amount, amount * opacity, sign(amount) * width / style.widest, 0.0) * sign(opacity);
}

@fragment
fn ink(in: Wire) -> @location(0) vec4<f32> {
    let found = find(in, in.position.xy + 0.5);
    if found.thickness <= 0.0 || length(found.offset) > 1.0 {
        discard;
    }
    return style.color;
}

// Draws a band just wide enough to hold one block centre per column, or per row if the wire is steep.
@fragment
fn blocks(in: Wire) -> @location(0) vec4<f32> {
    let found = find(in, in.position.xy);
    let across = abs(across_of(in.start.xy, in.end.xy));
    if found.thickness <= 0.0 || length(found.offset) > unit.x * (0.5 * max(across.x, across.y) + 0.0125) {
        discard;
    }
    return vec4(faintness(found.thickness) * strength_at(found.point.xyz), f32(across.x > across.y), 0.0, 0.0);
}
