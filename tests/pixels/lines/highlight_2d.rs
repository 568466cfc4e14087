//! Highlights under a 2D camera.

use bevy::sprite_render::AlphaMode2d;

use crate::{
    common::diorama::parts::texture,
    harness::*,
    post::sprites::{flat_studio, square},
};

const RED: Vec3 = vec3(0.9, 0.2, 0.1);

fn line(color: Vec3) -> Highlight {
    Highlight::new(Srgba::from_vec3(color))
}

/// From the middle of the picture, with y up.
fn place(picture: &Picture, p: IVec2) -> Vec2 {
    (p.as_vec2() + 0.5 - picture.size().as_vec2() / 2.0) * vec2(1.0, -1.0)
}

fn outside(place: Vec2, center: Vec2, side: f32) -> f32 {
    let beyond = (place - center).abs() - side / 2.0;
    beyond.max(Vec2::ZERO).length() + beyond.max_element().min(0.0)
}

/// What shows this far outside a red shape whose line is 4 wide.
fn at_distance(away: f32, line: Option<Vec3>) -> Option<Vec3> {
    match away {
        ..-1.2 => Some(RED),
        1.2..3.0 => Some(line.unwrap_or(BACKGROUND)),
        5.4.. => Some(BACKGROUND),
        _ => None,
    }
}

#[test]
fn a_translucent_sprite_keeps_its_colour_within_its_line() {
    let mut studio = flat_studio(64);
    for alpha in [0.15, 0.3, 0.6] {
        let color = Srgba::from_vec3(RED).with_alpha(alpha);
        let sprite = Sprite::from_color(color, Vec2::splat(32.0));
        let sprite = studio.spawn((sprite, line(Vec3::ONE)));
        let picture = studio.shoot();
        let seen_through = encode(decode(BACKGROUND).lerp(decode(RED), alpha));
        picture.assert_is("translucent", |p| {
            match outside(place(&picture, p), Vec2::ZERO, 32.0) {
                ..-1.2 => Some(seen_through),
                away => at_distance(away, Some(Vec3::ONE)),
            }
        });
        studio.despawn(sprite);
    }
}

#[test]
fn the_line_follows_the_alpha_of_an_atlas_frame() {
    let mut studio = flat_studio(64);
    let color = Srgba::from_vec3(RED);
    // A disc in the top left cell, and three full ones.
    let image = studio.asset(texture(96, |uv| {
        color.with_alpha(f32::from(
            uv.max_element() > 0.5 || (uv * 96.0 - 24.0).length() < 16.0,
        ))
    }));
    let layout = studio.asset(TextureAtlasLayout::from_grid(
        UVec2::splat(48),
        2,
        2,
        None,
        None,
    ));
    studio.spawn((
        Sprite::from_atlas_image(image, layout.into()),
        line(Vec3::ONE),
    ));
    for msaa in [Msaa::Sample4, Msaa::Off] {
        studio.style(msaa);
        let picture = studio.shoot();
        picture.assert_is("a ring", |p| {
            at_distance(place(&picture, p).length() - 16.0, Some(Vec3::ONE))
        });
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn a_hierarchy_has_one_line() {
    let mut studio = flat_studio(64);
    let root = studio.spawn((square(RED, 20.0, Vec3::ZERO), line(Vec3::ONE)));
    studio.spawn((square(RED, 20.0, vec3(12.0, 12.0, 1.0)), ChildOf(root)));
    let picture = studio.shoot();
    picture.assert_is("their union", |p| {
        let away = [0.0, 12.0].map(|it| outside(place(&picture, p), Vec2::splat(it), 20.0));
        at_distance(away[0].min(away[1]), Some(Vec3::ONE))
    });
}

#[test]
fn sprites_and_meshes_of_one_batch_each_get_their_own_line_or_none() {
    let mut studio = flat_studio(112);
    let mesh = Mesh2d(studio.asset(Mesh::from(Rectangle::new(12.0, 12.0))));
    let materials = [
        AlphaMode2d::Opaque,
        AlphaMode2d::Mask(0.5),
        AlphaMode2d::Blend,
    ]
    .map(|alpha_mode| {
        MeshMaterial2d(studio.asset(ColorMaterial {
            alpha_mode,
            ..Color::from(Srgba::from_vec3(RED)).into()
        }))
    });
    let center = |cell: IVec2| (cell.as_vec2() - 1.5) * 28.0;
    let color = |cell: IVec2| (cell.x != 1).then(|| (cell.as_vec2() / 4.0).extend(1.0));
    for cell in (0..16).map(|it| ivec2(it % 4, it / 4)) {
        let spot = center(cell).extend(0.0);
        let thing = match materials.get(cell.y as usize) {
            Some(it) => studio.spawn((mesh.clone(), it.clone(), Transform::from_translation(spot))),
            None => studio.spawn(square(RED, 12.0, spot)),
        };
        color(cell)
            .into_iter()
            .for_each(|it| studio.set(thing, line(it)));
    }
    let picture = studio.shoot();
    picture.assert_is("twelve lines", |p| {
        let cell = ivec2(p.x / 28, 3 - p.y / 28);
        at_distance(outside(place(&picture, p), center(cell), 12.0), color(cell))
    });
}

#[test]
fn what_is_hidden_is_drawn_as_asked_and_effects_leave_the_line_alone() {
    let mut studio = flat_studio(64);
    let sprite = studio.spawn(square(RED, 24.0, Vec3::ZERO));
    studio.spawn(square(Vec3::ZERO, 64.0, vec3(32.0, 0.0, 1.0)));
    studio.style(ColorGrade {
        gain: Color::BLACK,
        ..default()
    });
    for (hidden, behind) in [
        (HiddenHighlight::Omitted, Vec3::ZERO),
        (HiddenHighlight::Line, Vec3::ONE),
    ] {
        studio.set(
            sprite,
            Highlight {
                hidden,
                hidden_opacity: 1.0,
                ..line(Vec3::ONE)
            },
        );
        let picture = studio.shoot();
        picture.assert_at("in the open", ivec2(18, 32), Vec3::ONE);
        picture.assert_at("behind", ivec2(45, 32), behind);
    }
}

#[test]
fn text_gets_a_line_round_its_letters() {
    let mut studio = flat_studio(64);
    let text = studio.spawn((Text2d::new("L"), TextFont::from_font_size(56.0)));
    let plain = studio.shoot();
    studio.set(text, line(Vec3::Z));
    let picture = studio.shoot();
    let letter = Vec::from_iter(plain.points().filter(|&p| plain.at(p).x > 0.6));
    assert!(letter.len() > 100);
    picture.assert_is("the letter's shape", |p| {
        match letter.iter().map(|it| it.distance_squared(p)).min()? {
            5..=9 => Some(Vec3::Z),
            42.. => Some(BACKGROUND),
            _ => None,
        }
    });
}

#[test]
fn the_nearer_of_two_sprites_keeps_its_whole_line() {
    let mut studio = flat_studio(64);
    for [near, far] in [[Vec3::Y, Vec3::Z], [Vec3::Z, Vec3::Y]] {
        let sprites = [(near, 0.0, 1.0), (far, 20.0, 0.0)].map(|(color, offset, z)| {
            let sprite = Sprite::from_color(Srgba::from_vec3(RED), Vec2::splat(44.0));
            studio.spawn((sprite, line(color), Transform::from_xyz(offset, offset, z)))
        });
        let picture = studio.shoot();
        picture.assert_is("the nearer", |p| {
            let away = outside(place(&picture, p), Vec2::ZERO, 44.0);
            at_distance(away, Some(near)).filter(|_| away < 3.0)
        });
        for sprite in sprites {
            studio.despawn(sprite);
        }
    }
}
