//! The showcase's own scene: a still life, built from code.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::{
    asset::RenderAssetUsages,
    math::bounding::Aabb3d,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};

pub const EYE: Vec3 = Vec3::new(2.6, 2.9, 5.6);
pub const TARGET: Vec3 = Vec3::new(0.0, 0.7, 0.0);
pub const TOWARDS_SUN: Vec3 = Vec3::new(-0.5, 0.8, 0.6);
pub const BACKGROUND: Color = Color::srgb(0.85, 0.87, 0.9);

pub fn bounds() -> Aabb3d {
    Aabb3d::new(Vec3::Y, Vec3::new(3.0, 1.3, 3.0))
}

/// Spawns everything but the sun and the camera.
pub fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut images: ResMut<Assets<Image>>,
) {
    let mut place = |name: &'static str, mesh: Mesh, material: StandardMaterial, at: Transform| {
        let (mesh, material) = (meshes.add(mesh), materials.add(material));
        commands.spawn((Name::new(name), Mesh3d(mesh), MeshMaterial3d(material), at));
    };
    let paint = |red, green, blue| StandardMaterial::from(Color::srgb(red, green, blue));
    let at = Transform::from_xyz;
    let fruit = |radius| Sphere::new(radius).mesh().uv(48, 24);

    let table = Cylinder::new(3.0, 0.25).mesh().resolution(96).build();
    place("Table", table, paint(0.9, 0.82, 0.68), at(0.0, -0.125, 0.0));
    place(
        "Vase",
        lathe(VASE),
        images.add(glaze()).into(),
        at(-0.3, 0.0, -0.7),
    );
    place(
        "Bowl",
        lathe(BOWL),
        paint(0.25, 0.6, 0.58),
        at(1.25, 0.0, 0.5),
    );
    place(
        "Orange",
        fruit(0.33),
        paint(0.98, 0.58, 0.14),
        at(1.05, 0.55, 0.65),
    );
    place(
        "Lime",
        fruit(0.27),
        paint(0.6, 0.78, 0.22),
        at(1.55, 0.55, 0.3),
    );
    place(
        "Apple",
        fruit(0.38),
        paint(0.85, 0.18, 0.16),
        at(-0.1, 0.38, 1.2),
    );
    for (height, turn, cover) in [
        (0.15, 0.5, paint(0.5, 0.28, 0.5)),
        (0.45, 0.15, paint(0.95, 0.78, 0.3)),
    ] {
        let lying = at(-1.6, height, 0.6).with_rotation(Quat::from_rotation_y(turn));
        place("Box", Cuboid::new(1.2, 0.3, 0.85).into(), cover, lying);
    }
    let upright = Quat::from_rotation_y(0.5) * Quat::from_rotation_x(FRAC_PI_2);
    let ring = Torus::new(0.2, 0.45).mesh().major_resolution(64).build();
    place(
        "Ring",
        ring,
        paint(0.92, 0.92, 0.9),
        at(-1.6, 1.05, 0.6).with_rotation(upright),
    );
}

/// Radius and height, from the foot up the outside and down the inside.
const VASE: &[[f32; 2]] = &[
    [0.0, 0.0],
    [0.5, 0.0],
    [0.35, 0.12],
    [0.8, 0.7],
    [0.85, 1.25],
    [0.3, 1.6],
    [0.25, 1.95],
    [0.52, 2.25],
    [0.4, 2.27],
    [0.15, 1.95],
    [0.0, 1.6],
];
const BOWL: &[[f32; 2]] = &[
    [0.0, 0.0],
    [0.45, 0.0],
    [0.4, 0.08],
    [0.8, 0.25],
    [0.95, 0.6],
    [0.85, 0.6],
    [0.65, 0.25],
    [0.0, 0.18],
];

/// Turns a smoothed profile about the Y axis.
fn lathe(profile: &[[f32; 2]]) -> Mesh {
    const AROUND: u32 = 64;
    const ALONG: u32 = 96;
    let ends = [profile[0], profile[profile.len() - 1]];
    let points = [&[ends[0]; 2], profile, &[ends[1]; 2]]
        .concat()
        .into_iter()
        .map(Vec2::from);
    let curve = CubicBSpline::new(points)
        .to_curve()
        .expect("a profile has enough points");
    let length = curve.segments().len() as f32;

    let (mut positions, mut normals, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
    for row in 0..=ALONG {
        let v = row as f32 / ALONG as f32;
        let point = curve.position(v * length);
        let outward = -curve
            .velocity(v.clamp(0.01, 0.99) * length)
            .normalize()
            .perp();
        for column in 0..=AROUND {
            let u = column as f32 / AROUND as f32;
            let turn = Quat::from_rotation_y((column % AROUND) as f32 / AROUND as f32 * TAU);
            positions.push(turn * point.extend(0.0));
            normals.push(turn * outward.extend(0.0));
            uvs.push([u, v]);
        }
    }
    let corners =
        (0..ALONG).flat_map(|row| (0..AROUND).map(move |column| row * (AROUND + 1) + column));
    let indices = corners.flat_map(|i| {
        [
            i,
            i + 1,
            i + AROUND + 1,
            i + 1,
            i + AROUND + 2,
            i + AROUND + 1,
        ]
    });
    Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
    .with_inserted_indices(Indices::U32(indices.collect()))
}

/// White porcelain with blue waves between two bands.
fn glaze() -> Image {
    const SIDE: u32 = 512;
    let texels = (0..SIDE * SIDE).flat_map(|i| {
        let (u, v) = (
            (i % SIDE) as f32 / SIDE as f32,
            (i / SIDE) as f32 / SIDE as f32,
        );
        let wave = v - 0.012 * (u * TAU * 9.0).sin();
        let lines = [
            wave - 0.37,
            wave - 0.4,
            wave - 0.43,
            v - 0.32,
            v - 0.48,
            v - 0.62,
        ];
        let distance = lines.into_iter().map(f32::abs).fold(1.0, f32::min) * SIDE as f32;
        let blue = (4.0 - distance).clamp(0.0, 1.0);
        Srgba::rgb(0.94, 0.94, 0.9)
            .mix(&Srgba::rgb(0.15, 0.28, 0.66), blue)
            .to_u8_array()
    });
    Image::new(
        Extent3d {
            width: SIDE,
            height: SIDE,
            depth_or_array_layers: 1,
        },
        TextureDimension::D2,
        texels.collect(),
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    )
}
