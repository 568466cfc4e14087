//! Grass in the wind, which is a material of the game's own, and trees.

use bevy::{
    asset::{load_internal_asset, uuid_handle},
    light::NotShadowCaster,
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::render_resource::AsBindGroup,
    shader::ShaderRef,
};
use bevy_stylize::prelude::*;

use crate::common::diorama::parts::*;

const WIND: Handle<Shader> = uuid_handle!("0c5e8b1e-6f0a-4d37-b0c9-51a7e3f2d684");

type Grass = ExtendedMaterial<StandardMaterial, Wind>;

pub fn plugin(app: &mut App) {
    load_internal_asset!(app, WIND, "wind.wgsl", Shader::from_wgsl);
    app.add_plugins((
        MaterialPlugin::<Grass>::default(),
        StylizeMaterialPlugin::<Grass>::default(),
    ));
}

#[derive(Asset, AsBindGroup, TypePath, Clone)]
struct Wind {
    #[uniform(100)]
    push: Vec4,
}

impl MaterialExtension for Wind {
    fn vertex_shader() -> ShaderRef {
        WIND.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        WIND.into()
    }
}

/// A patch of long grass at each place.
pub fn grass(site: &mut Site, places: impl IntoIterator<Item = Vec3>) {
    let mut patch = Parts::default();
    for blade in 0..160 {
        let (out, height) = (chance(blade, 1).sqrt(), 0.5 + 0.2 * chance(blade, 2));
        let (foot, way) = (round(chance(blade, 3)) * 0.8 * out, round(chance(blade, 4)));
        let shape = sheet(1, 3, |u, v| {
            let side = (u - 0.5) * 0.09 * (1.0 - v * v);
            foot + way * side + Vec3::Y * v * height * (1.0 - 0.4 * out * out)
        });
        let color =
            Color::srgb(0.36, 0.64, 0.3).mix(&Color::srgb(0.66, 0.8, 0.36), chance(blade, 5));
        patch.add(shape, color, at(0.0, 0.0, 0.0));
    }
    let grass = Grass {
        base: StandardMaterial {
            cull_mode: None,
            ..matte(Color::WHITE)
        },
        extension: Wind {
            push: vec4(0.45, 0.0, 0.2, 0.0),
        },
    };
    let (mesh, material) = (
        site.world.add_asset(patch.into_mesh()),
        site.world.add_asset::<Grass>(grass),
    );
    for place in places {
        let (mesh, material) = (Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()));
        site.spawn((
            Name::new("Grass"),
            mesh,
            material,
            NotShadowCaster,
            Foliage::Field,
            Transform::from_translation(place),
        ));
    }
}

/// Its crown is many cards of cut-out leaves.
pub fn tree(site: &mut Site, place: Transform) {
    const CROWN: Vec3 = vec3(0.0, 2.1, 0.0);
    let mut trunk = Parts::default();
    trunk.rod(0.12, DARK_WOOD, Vec3::ZERO, CROWN);
    site.place("Trunk", trunk, place);

    let card = |index: u32| {
        let rise = 2.0 * chance(index, 1) - 1.0;
        let out = round(chance(index, 2)) * (1.0 - rise * rise).sqrt() + Vec3::Y * rise;
        let middle = CROWN + out * vec3(0.95, 0.75, 0.95) * chance(index, 3).powf(0.25);
        let facing = (out + round(chance(index, 4))).normalize_or(Vec3::Y);
        let turn = Transform::from_translation(middle).looking_to(-facing, round(chance(index, 5)));
        Mesh::from(Rectangle::from_length(0.7)).transformed_by(turn)
    };
    let mut crown = card(0);
    (1..110).for_each(|index| crown.merge(&card(index)).expect("cards are alike"));
    let material = StandardMaterial {
        base_color_texture: Some(site.world.add_asset(texture(128, leaves))),
        alpha_mode: AlphaMode::Mask(0.5),
        cull_mode: None,
        ..matte(Color::WHITE)
    };
    let crown = site.place_with("Crown", crown, material, place);
    site.world.entity_mut(crown).insert(Foliage::Crown);
}

fn leaves(uv: Vec2) -> Srgba {
    let is_in = |leaf: &u32| {
        let way = Vec2::from_angle(*leaf as f32 * 0.9);
        let from_stalk = way.rotate(uv - 0.5) - vec2(0.27, 0.0);
        from_stalk.y.abs() < 0.085 * (1.0 - (from_stalk.x / 0.21).powi(2))
    };
    let leaf = (0..7).find(is_in);
    let shade = chance(leaf.unwrap_or(0), 6);
    (Srgba::rgb(0.3, 0.6, 0.3).mix(&Srgba::rgb(0.5, 0.74, 0.32), shade))
        .with_alpha(leaf.is_some().into())
}

/// 0 to 1.
fn chance(a: u32, b: u32) -> f32 {
    0.5 + 0.5 * dice(a, b)
}
