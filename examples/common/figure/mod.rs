//! A figure with every painted control of `Toon`. Its look holds what its materials share, and a
//! tweak for each says how that one differs.

mod body;
mod face;
mod hair;
mod shapes;

use bevy::{light::CascadeShadowConfigBuilder, prelude::*};
use bevy_stylize::prelude::*;

use self::{
    face::{SKIN, SKIN_SHADE, painted},
    shapes::smoothstep,
};

/// Between the eyes.
pub const HEAD: Vec3 = vec3(0.0, 1.405, 0.0);

pub fn look() -> Look {
    let toon = Toon {
        bands: 2,
        shift: 0.45,
        shade: Color::srgb(0.74, 0.72, 0.88),
        highlight: ToonHighlight {
            color: Color::BLACK,
            ..default()
        },
        gradient: Some(default()),
        outline: Some(MaterialOutline {
            width: 0.33,
            width_from_vertices: true,
            ..default()
        }),
        ..default()
    };
    Look {
        shading: Some(toon.into()),
        background: Some(Color::srgb(0.72, 0.86, 0.93)),
        ..Look::toon()
    }
}

fn tweaks(world: &mut World) -> MaterialTweaks {
    let mut add = |image: Image| world.add_asset::<Image>(image);
    let skin = StyleTweak::new()
        .shade(Color::WHITE)
        .set("shading.outline.color", Color::srgb(0.62, 0.38, 0.36))
        .set("shading.shade_texture", add(painted(1, |_| SKIN_SHADE)));
    let face = (skin.clone())
        .set("shading.shade_texture", add(face::colors(true)))
        .set("shading.face.map", add(face::shadow_map()))
        .set("shading.shift_map", add(face::shift_map()))
        .set("shading.outline.width_texture", add(face::width_map()))
        .set("shading.receives_shadows", false);
    // The chin's shadow stays, wherever the sun is.
    let under_chin = |uv: Vec2| 0.5 * smoothstep(0.0, 0.08, uv.y - 0.5 + 0.7 * (uv.x - 0.5).abs());
    let neck = (skin.clone())
        .set(
            "shading.shift_map",
            add(painted(128, |uv| Vec3::splat(under_chin(uv)))),
        )
        .set("shading.receives_shadows", false);
    let hair = StyleTweak::new()
        .shade(Color::srgb(0.8, 0.68, 0.82))
        .set("shading.second_shade.color", Color::srgb(0.62, 0.5, 0.7))
        .set("shading.second_shade.start", -0.6)
        .set("shading.hair.color", Color::linear_rgb(0.3, 0.33, 0.28))
        .set("shading.hair.offset", 0.1)
        .set("shading.shift_map", add(painted(32, hair::shift_map)))
        .set("shading.receives_shadows", false);
    // A sky, a dark horizon and a glint.
    let shine = painted(96, |uv| {
        let sky =
            smoothstep(0.5, 0.46, uv.y + 0.3 * uv.x - 0.15) + 0.6 * smoothstep(0.76, 0.8, uv.y);
        vec3(0.8, 0.62, 0.25) * sky + smoothstep(0.14, 0.11, uv.distance(vec2(0.35, 0.28)))
    });
    MaterialTweaks::new()
        .with("Face", face)
        .with("Neck", neck)
        .with("Arms", skin)
        .with("Hair", hair)
        .with(
            "Blouse",
            StyleTweak::new().set("shading.receives_shadows", false),
        )
        .with(
            "Uniform",
            StyleTweak::new().set("shading.second_shade", true),
        )
        .with("Gold", StyleTweak::new().set("shading.matcap", add(shine)))
}

/// Returns its root and its head.
pub fn spawn(world: &mut World) -> (Entity, Entity) {
    let head = world
        .spawn((
            Name::new("Head"),
            Transform::from_translation(HEAD),
            Visibility::default(),
        ))
        .id();
    let character = ToonCharacter {
        head: ToonHead::Entity(head),
        ..default()
    };
    let tweaks = tweaks(world);
    let mut root = world.spawn((
        Name::new("Figure"),
        Transform::IDENTITY,
        Visibility::default(),
        character,
        tweaks,
    ));
    let root = root.add_child(head).id();

    let plain = |color: Vec3| StandardMaterial::from(Color::from(Srgba::from_vec3(color)));
    let face = StandardMaterial::from(world.add_asset::<Image>(face::colors(false)));
    for (name, parent, mesh, material) in [
        ("Face", head, face::mesh(), face),
        ("Hair", head, hair::mesh(), plain(vec3(0.93, 0.52, 0.5))),
        ("Neck", root, body::neck(), plain(SKIN)),
        ("Arms", root, body::arms(), plain(SKIN)),
        (
            "Blouse",
            root,
            body::blouse(),
            plain(vec3(0.99, 0.98, 0.96)),
        ),
        (
            "Uniform",
            root,
            body::uniform(),
            plain(vec3(0.24, 0.34, 0.58)),
        ),
        ("Bow", root, body::bow(), plain(vec3(0.2, 0.68, 0.66))),
        ("Gold", root, body::gold(), plain(vec3(0.62, 0.4, 0.12))),
        (
            "Stockings",
            root,
            body::stockings(),
            plain(vec3(0.33, 0.3, 0.4)),
        ),
    ] {
        let (mesh, material) = (
            world.add_asset(mesh),
            world.add_asset::<StandardMaterial>(material),
        );
        world.spawn((
            Name::new(name),
            ChildOf(parent),
            Mesh3d(mesh),
            MeshMaterial3d(material),
        ));
    }
    (root, head)
}

/// With shadows that are fine enough for a close-up.
pub fn sun() -> impl Bundle {
    let light = DirectionalLight {
        shadow_maps_enabled: true,
        shadow_depth_bias: 0.008,
        ..default()
    };
    let cascades = CascadeShadowConfigBuilder {
        num_cascades: 2,
        first_cascade_far_bound: 1.5,
        maximum_distance: 6.0,
        ..default()
    };
    (light, cascades.build())
}

/// `angle` is in radians from the front, towards the figure's left.
pub fn sun_at(angle: f32) -> Transform {
    Transform::IDENTITY.looking_to(-vec3(angle.sin(), 0.55, angle.cos()), Vec3::Y)
}
