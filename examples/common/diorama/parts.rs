//! Builds things from coloured shapes.

use std::f32::consts::TAU;

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};

pub const WHITE: Color = Color::srgb(0.97, 0.96, 0.92);
pub const RED: Color = Color::srgb(0.88, 0.26, 0.2);
pub const NAVY: Color = Color::srgb(0.2, 0.3, 0.46);
pub const WOOD: Color = Color::srgb(0.78, 0.58, 0.38);
pub const DARK_WOOD: Color = Color::srgb(0.52, 0.36, 0.25);
pub const STONE: Color = Color::srgb(0.85, 0.81, 0.74);

pub fn at(x: f32, y: f32, z: f32) -> Transform {
    Transform::from_xyz(x, y, z)
}

/// Turned about the vertical, in radians.
pub fn turned(x: f32, y: f32, z: f32, angle: f32) -> Transform {
    at(x, y, z).with_rotation(Quat::from_rotation_y(angle))
}

/// -1 to 1, the same on every run.
pub fn dice(a: u32, b: u32) -> f32 {
    let mixed =
        (a.wrapping_mul(0x9e37_79b9) ^ (b + 1).wrapping_mul(0x85eb_ca6b)).wrapping_mul(0xc2b2_ae35);
    ((mixed ^ mixed >> 15).wrapping_mul(0x27d4_eb2f) >> 16) as f32 / 32767.5 - 1.0
}

/// Where things are spawned, below one root.
pub struct Site<'w> {
    pub world: &'w mut World,
    pub root: Entity,
    /// White, so that vertex colours show.
    paint: Handle<StandardMaterial>,
}

impl<'w> Site<'w> {
    pub fn new(world: &'w mut World, name: &'static str) -> Self {
        let root = world
            .spawn((Name::new(name), Transform::IDENTITY, Visibility::default()))
            .id();
        let paint = world.add_asset(matte(Color::WHITE));
        Self { world, root, paint }
    }

    pub fn place(&mut self, name: &'static str, parts: Parts, place: Transform) -> Entity {
        let (mesh, paint) = (self.world.add_asset(parts.into_mesh()), self.paint.clone());
        self.spawn((Name::new(name), Mesh3d(mesh), MeshMaterial3d(paint), place))
    }

    pub fn place_with(
        &mut self,
        name: &'static str,
        mesh: Mesh,
        material: StandardMaterial,
        place: Transform,
    ) -> Entity {
        let material = MeshMaterial3d::<StandardMaterial>(self.world.add_asset(material));
        let mesh = Mesh3d(self.world.add_asset(mesh));
        self.spawn((Name::new(name), mesh, material, place))
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world.spawn((bundle, ChildOf(self.root))).id()
    }
}

pub fn matte(color: Color) -> StandardMaterial {
    StandardMaterial {
        perceptual_roughness: 0.85,
        reflectance: 0.25,
        ..color.into()
    }
}

pub fn two_sided(material: StandardMaterial) -> StandardMaterial {
    StandardMaterial {
        double_sided: true,
        cull_mode: None,
        ..material
    }
}

/// Shapes that become one mesh, with their colours in its vertices.
#[derive(Default)]
pub struct Parts(Option<Mesh>);

impl Parts {
    pub fn add(&mut self, shape: impl Into<Mesh>, color: Color, place: Transform) -> &mut Self {
        let mut mesh = shape
            .into()
            .transformed_by(place)
            .with_removed_attribute(Mesh::ATTRIBUTE_UV_0);
        let colors = vec![color.to_linear().to_f32_array(); mesh.count_vertices()];
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colors);
        self.join(Self(Some(mesh)), Transform::IDENTITY)
    }

    pub fn join(&mut self, other: Self, place: Transform) -> &mut Self {
        let other = other.into_mesh().transformed_by(place);
        match &mut self.0 {
            Some(mesh) => mesh
                .merge(&other)
                .expect("every part has the same attributes"),
            None => self.0 = Some(other),
        }
        self
    }

    /// A box that stands on `foot`.
    pub fn block(&mut self, size: Vec3, color: Color, foot: Vec3) -> &mut Self {
        self.add(
            Cuboid::from_size(size),
            color,
            Transform::from_translation(foot + Vec3::Y * size.y / 2.0),
        )
    }

    pub fn ball(&mut self, radii: Vec3, color: Color, centre: Vec3) -> &mut Self {
        self.add(
            Sphere::new(1.0).mesh().uv(20, 12),
            color,
            Transform::from_translation(centre).with_scale(radii),
        )
    }

    pub fn rod(&mut self, radius: f32, color: Color, from: Vec3, to: Vec3) -> &mut Self {
        let sides = if radius < 0.1 { 10 } else { 28 };
        self.add(
            Cylinder::new(radius, from.distance(to))
                .mesh()
                .resolution(sides),
            color,
            between(from, to),
        )
    }

    pub fn beam(&mut self, width: f32, color: Color, from: Vec3, to: Vec3) -> &mut Self {
        self.add(
            Cuboid::new(width, from.distance(to), width),
            color,
            between(from, to),
        )
    }

    pub fn into_mesh(self) -> Mesh {
        self.0.expect("a thing has at least one part")
    }
}

/// Lays a shape's Y axis along a line.
pub fn between(from: Vec3, to: Vec3) -> Transform {
    Transform::from_translation(from.midpoint(to))
        .with_rotation(Quat::from_rotation_arc(Vec3::Y, (to - from).normalize()))
}

/// A smooth sheet through `point(u, v)`, with both from 0 to 1. It faces the side from which u
/// runs to the right and v upwards.
pub fn sheet(columns: u32, rows: u32, point: impl Fn(f32, f32) -> Vec3) -> Mesh {
    const STEP: f32 = 2e-3;
    let grid = |columns, rows| {
        (0..rows).flat_map(move |row| (0..columns).map(move |column| uvec2(column, row)))
    };
    let uvs: Vec<_> = grid(columns + 1, rows + 1)
        .map(|p| p.as_vec2() / uvec2(columns, rows).as_vec2())
        .collect();
    let normals = uvs.iter().map(|uv| {
        // Just inside the border, where a pole still has a direction.
        let Vec2 { x: u, y: v } = uv.clamp(Vec2::splat(STEP), Vec2::splat(1.0 - STEP));
        (point(u + STEP, v) - point(u - STEP, v))
            .cross(point(u, v + STEP) - point(u, v - STEP))
            .normalize_or(Vec3::Y)
    });
    let indices = grid(columns, rows).flat_map(|p| {
        let (low, high) = (p.y * (columns + 1) + p.x, (p.y + 1) * (columns + 1) + p.x);
        [low, low + 1, high, low + 1, high + 1, high]
    });
    Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(
        Mesh::ATTRIBUTE_POSITION,
        uvs.iter().map(|uv| point(uv.x, uv.y)).collect::<Vec<_>>(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals.collect::<Vec<_>>())
    .with_inserted_indices(Indices::U32(indices.collect()))
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
}

/// A level unit vector that goes round once as `u` goes from 0 to 1, to exactly where it began.
pub fn round(u: f32) -> Vec3 {
    let (sin, cos) = (u.fract() * TAU).sin_cos();
    vec3(sin, 0.0, cos)
}

/// A tube along `spine`, which must lie in the XY plane.
pub fn tube(rows: u32, spine: impl Fn(f32) -> Vec2, radii: impl Fn(f32) -> Vec2) -> Mesh {
    sheet(20, rows, |u, v| {
        let side = -(spine(v + 1e-2) - spine(v - 1e-2)).normalize().perp();
        let ring = round(u).xz() * radii(v);
        (spine(v) + side * ring.x).extend(ring.y)
    })
}

pub fn faceted(mesh: Mesh) -> Mesh {
    let mesh = mesh.with_duplicated_vertices().with_computed_flat_normals();
    let indices = (0..mesh.count_vertices() as u32).collect();
    mesh.with_inserted_indices(Indices::U32(indices))
}

pub fn positions(mesh: &Mesh) -> impl Iterator<Item = Vec3> {
    let positions = mesh
        .attribute(Mesh::ATTRIBUTE_POSITION)
        .and_then(|values| values.as_float3());
    positions.into_iter().flatten().copied().map(Vec3::from)
}

/// A square texture, from the colour at each UV.
pub fn texture(side: u32, color: impl Fn(Vec2) -> Srgba) -> Image {
    let texels = (0..side * side).flat_map(|i| {
        color((uvec2(i % side, i / side).as_vec2() + 0.5) / side as f32).to_u8_array()
    });
    let size = Extent3d {
        width: side,
        height: side,
        ..default()
    };
    Image::new(
        size,
        TextureDimension::D2,
        texels.collect(),
        TextureFormat::Rgba8UnormSrgb,
        default(),
    )
}
