//! Meshes, materials and a pass as other people's games have them. Tests measure each, and a browser
//! must draw a gallery of them alike.

use bevy::{
    asset::{RenderAssetUsages, uuid_handle},
    core_pipeline::{
        Core3dSystems,
        fullscreen_material::{FullscreenMaterial, FullscreenMaterialPlugin},
    },
    ecs::{schedule::ScheduleConfigs, system::BoxedSystem},
    mesh::{MeshVertexAttribute, MeshVertexBufferLayoutRef, PrimitiveTopology},
    pbr::{MaterialPipeline, MaterialPipelineKey},
    prelude::*,
    render::{extract_component::ExtractComponent, render_resource::*},
    shader::ShaderRef,
};
use bevy_stylize::prelude::*;

use crate::common::diorama::parts::{self, Site, at, matte, texture};

const PLAIN: Handle<Shader> = uuid_handle!("0d6f3a52-8b17-4c9e-a3f0-51e7c2b94d68");
const DISSOLVING: Handle<Shader> = uuid_handle!("c81b7e09-42ad-4f36-9d25-7a0e6f13b8c4");
const LAID_OUT: Handle<Shader> = uuid_handle!("5e29d4b1-f670-48ca-b18e-93c4a7d052f6");
const NEGATIVE: Handle<Shader> = uuid_handle!("a47c0e83-1d5b-4692-8cf7-e2b9053d6a1f");

const SHADE: MeshVertexAttribute =
    MeshVertexAttribute::new("Shade", 0x57a9e, VertexFormat::Float32);

/// Discards the right half of its UVs, and is opaque for all that Bevy knows.
pub const DISSOLVES: u8 = 0;
pub const HAS_NO_PREPASS: u8 = 1;
pub const BLENDS: u8 = 2;
/// Its mesh needs [`with_shade`].
pub const HAS_OWN_LAYOUT: u8 = 3;

/// One flat colour.
#[derive(Asset, AsBindGroup, TypePath, Clone)]
pub struct Raw<const KIND: u8> {
    #[uniform(0)]
    color: LinearRgba,
}

impl<const KIND: u8> Material for Raw<KIND> {
    fn vertex_shader() -> ShaderRef {
        match KIND {
            HAS_OWN_LAYOUT => LAID_OUT.into(),
            _ => ShaderRef::Default,
        }
    }

    fn fragment_shader() -> ShaderRef {
        match KIND {
            DISSOLVES => DISSOLVING,
            HAS_OWN_LAYOUT => LAID_OUT,
            _ => PLAIN,
        }
        .into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        match KIND {
            BLENDS => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        }
    }

    fn enable_prepass() -> bool {
        KIND != HAS_NO_PREPASS
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if KIND == HAS_OWN_LAYOUT {
            let position = Mesh::ATTRIBUTE_POSITION.at_shader_location(0);
            descriptor.vertex.buffers = vec![
                layout
                    .0
                    .get_layout(&[position, SHADE.at_shader_location(1)])?,
            ];
        }
        Ok(())
    }
}

/// A game's own pass, with no order among the others.
#[derive(Component, ExtractComponent, ShaderType, Clone, Copy, Default)]
pub struct Negative {
    unused: Vec4,
}

impl FullscreenMaterial for Negative {
    fn fragment_shader() -> ShaderRef {
        NEGATIVE.into()
    }

    fn schedule_configs(system: ScheduleConfigs<BoxedSystem>) -> ScheduleConfigs<BoxedSystem> {
        system.in_set(Core3dSystems::PostProcess)
    }
}

pub fn plugin(app: &mut App) {
    let color = "@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> color: vec4<f32>;";
    let flat = |body: &str| {
        format!(
            "#import bevy_pbr::forward_io::VertexOutput
            {color}
            @fragment fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {{ {body} return color; }}"
        )
    };
    let laid_out = format!(
        "#import bevy_pbr::mesh_functions::{{get_world_from_local, mesh_position_local_to_clip}}
        {color}
        struct Point {{ @builtin(position) position: vec4<f32>, @location(0) shade: f32 }}
        @vertex fn vertex(@builtin(instance_index) i: u32, @location(0) p: vec3<f32>, @location(1) shade: f32) -> Point {{
            return Point(mesh_position_local_to_clip(get_world_from_local(i), vec4(p, 1.0)), shade);
        }}
        @fragment fn fragment(in: Point) -> @location(0) vec4<f32> {{ return color * in.shade; }}"
    );
    let negative = "@group(0) @binding(0) var picture: texture_2d<f32>;
        @fragment fn fragment(@builtin(position) p: vec4<f32>) -> @location(0) vec4<f32> {
            return vec4(1.0 - textureLoad(picture, vec2<i32>(p.xy), 0).rgb, 1.0);
        }";
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for (id, name, source) in [
        (PLAIN, "plain.wgsl", flat("")),
        (
            DISSOLVING,
            "dissolving.wgsl",
            flat("if in.uv.x > 0.5 { discard; }"),
        ),
        (LAID_OUT, "laid_out.wgsl", laid_out),
        (NEGATIVE, "negative.wgsl", negative.into()),
    ] {
        (shaders.insert(&id, Shader::from_wgsl(source, name))).expect("a UUID is always free");
    }
    app.add_plugins((
        MaterialPlugin::<Raw<DISSOLVES>>::default(),
        MaterialPlugin::<Raw<HAS_NO_PREPASS>>::default(),
        MaterialPlugin::<Raw<BLENDS>>::default(),
        MaterialPlugin::<Raw<HAS_OWN_LAYOUT>>::default(),
        FullscreenMaterialPlugin::<Negative>::default(),
    ))
    .add_systems(Update, reshape_cloth);
}

pub fn raw<const KIND: u8>(
    world: &mut World,
    mesh: impl Into<Mesh>,
    color: Color,
) -> (Mesh3d, MeshMaterial3d<Raw<KIND>>) {
    let material = world.add_asset(Raw::<KIND> {
        color: color.into(),
    });
    (
        Mesh3d(world.add_asset(mesh.into())),
        MeshMaterial3d(material),
    )
}

pub fn with_shade(mesh: impl Into<Mesh>) -> Mesh {
    let mesh = mesh.into();
    let shades = vec![1.0_f32; mesh.count_vertices()];
    mesh.with_inserted_attribute(SHADE, shades)
}

/// For a card: a disc half as wide, with a clear rim. What is added is black there instead.
pub fn puff(world: &mut World, color: Srgba, alpha_mode: AlphaMode) -> StandardMaterial {
    let image = texture(128, |uv| match uv.distance(Vec2::splat(0.5)) < 0.25 {
        true => color,
        false if alpha_mode == AlphaMode::Add => Srgba::BLACK,
        false => color.with_alpha(0.0),
    });
    StandardMaterial {
        unlit: true,
        alpha_mode,
        ..world.add_asset(image).into()
    }
}

/// A unit square of rolling ground, at its place in a grid of them.
pub fn chunk(x: f32, z: f32) -> Mesh {
    let height = |p: Vec2| 0.07 * (3.0 * p.x).sin() * (2.3 * p.y + 0.5).cos();
    parts::sheet(8, 8, |v, u| vec3(u, height(vec2(x + u, z + v)), v))
}

pub fn laser(from: Vec3, to: Vec3) -> Mesh {
    Mesh::new(PrimitiveTopology::LineList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![from, to])
}

/// All of them, before `Trial::eye`, which is within a capsule. Returns their root.
pub fn spawn_gallery(world: &mut World) -> Entity {
    let mut site = Site::new(world, "Hazards");
    let grass: Handle<StandardMaterial> = site.world.add_asset(matte(Color::srgb(0.5, 0.7, 0.4)));
    for (x, z) in (0..8 * 3).map(|it| ((it % 8 - 4) as f32, (it / 8 - 2) as f32)) {
        let mesh = Mesh3d(site.world.add_asset(chunk(x, z)));
        site.spawn((mesh, MeshMaterial3d(grass.clone()), at(x, 0.0, z)));
    }
    let stone = || matte(parts::STONE);
    site.place_with(
        "Wall",
        Cuboid::new(8.0, 2.6, 0.2).into(),
        stone(),
        at(0.0, 1.2, -2.0),
    );
    site.place_with(
        "Player",
        Capsule3d::new(0.4, 1.0).into(),
        stone(),
        at(0.0, 2.2, 5.5),
    );
    site.place_with(
        "Hidden",
        Sphere::new(0.3).into(),
        stone(),
        at(-0.6, 1.9, -1.2),
    );
    site.place_with(
        "Post",
        Cuboid::new(0.3, 1.0, 0.3).into(),
        stone(),
        at(1.0, 0.0, 2.0),
    );
    site.place_with(
        "Sunk",
        Cuboid::from_length(0.4).into(),
        stone(),
        at(-1.0, -0.7, 1.6),
    );
    let water = matte(Color::srgba(0.2, 0.45, 0.7, 0.98));
    let water = StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        ..water
    };
    site.place_with(
        "Water",
        Plane3d::new(Vec3::Y, vec2(4.0, 1.0)).into(),
        water,
        at(0.0, -0.1, 2.0),
    );
    for index in 0..3 {
        let rail = Cuboid::new(2.0, 0.008 * (index + 1) as f32, 0.01).into();
        let place =
            at(2.4, 1.6 + 0.25 * index as f32, 0.0).with_rotation(Quat::from_rotation_z(0.08));
        site.place_with("Rail", rail, matte(parts::WOOD), place);
    }
    let red = StandardMaterial {
        unlit: true,
        ..Color::srgb(1.0, 0.1, 0.1).into()
    };
    site.place_with(
        "Laser",
        laser(vec3(-3.5, 2.6, 0.0), vec3(0.5, 2.3, 0.0)),
        red,
        default(),
    );
    let card = || Mesh::from(Rectangle::from_length(1.0));
    for (x, mode) in [(0.9, AlphaMode::Blend), (1.6, AlphaMode::Add)] {
        let smoke = puff(site.world, Srgba::rgb(0.9, 0.5, 0.2), mode);
        site.place_with("Smoke", card(), smoke, at(x, 0.8, 0.0));
    }
    let letters = puff(site.world, Srgba::rgb(0.9, 0.1, 0.8), AlphaMode::Blend);
    let tag = site.place_with("Tag", card(), letters, at(0.7, 1.9, 0.0));
    site.world.entity_mut(tag).insert(Unfiltered);

    let cube = with_shade(Cuboid::from_length(0.7));
    let laid_out = raw::<HAS_OWN_LAYOUT>(site.world, cube, parts::RED);
    site.spawn((
        laid_out,
        parts::turned(-3.0, 0.5, 0.0, 0.4),
        bevy::light::NotShadowCaster,
    ));
    let dissolving = raw::<DISSOLVES>(site.world, card(), parts::NAVY);
    site.spawn((dissolving, at(-1.6, 0.7, 0.0), Highlight::default()));
    let cover = raw::<HAS_NO_PREPASS>(site.world, card(), parts::WOOD);
    site.spawn((cover, at(-0.55, 1.95, -0.6)));
    let field = raw::<BLENDS>(
        site.world,
        Sphere::new(0.5),
        Color::srgba(0.3, 0.9, 1.0, 0.3),
    );
    site.spawn((field, at(-0.3, 0.7, 0.0), Highlight::new(parts::NAVY)));
    site.root
}

/// Its mesh is replaced in every frame.
#[derive(Component)]
struct Cloth;

/// It has more triangles than a frame prepares.
fn cloth(size: f32) -> Mesh {
    parts::sheet(66, 66, |u, v| size * vec3(u, v, 0.1 * (9.0 * u).sin()))
}

fn reshape_cloth(cloths: Query<&Mesh3d, With<Cloth>>, mut meshes: ResMut<Assets<Mesh>>) {
    for mesh in cloths {
        _ = meshes.insert(mesh, cloth(0.9));
    }
}

/// Adds cloth that shrinks at once, and an `Unfiltered` gizmo.
pub fn add_cloth_and_gizmo(world: &mut World, root: Entity) {
    let mesh = Mesh3d(world.add_asset(cloth(2.0)));
    let material = world.add_asset::<StandardMaterial>(matte(parts::RED));
    world.spawn((
        Cloth,
        mesh,
        MeshMaterial3d(material),
        at(-2.4, 1.2, 1.5),
        ChildOf(root),
    ));
    let mut lines = GizmoAsset::new();
    lines.line(vec3(-2.0, 0.5, 2.0), vec3(2.0, 0.7, 2.0), parts::NAVY);
    let handle = world.add_asset(lines);
    world.spawn((
        Gizmo {
            handle,
            ..default()
        },
        Unfiltered,
        ChildOf(root),
    ));
}
