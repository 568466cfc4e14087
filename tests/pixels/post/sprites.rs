//! Effects on a 2D camera.

use bevy::{
    camera::{CompositingSpace, Hdr, RenderTarget, visibility::RenderLayers},
    sprite_render::{TileData, TilemapChunk, TilemapChunkTileData},
};

use super::{effects, hang, statistics, test_card};
use crate::harness::*;

const RED: Vec3 = vec3(0.9, 0.2, 0.1);

/// One unit is one pixel.
pub fn flat_studio(side: u32) -> Studio {
    let mut studio = Studio::sized(side, side);
    studio.despawn(studio.camera);
    studio.camera = studio.spawn((Camera2d, RenderTarget::from(studio.target.clone())));
    studio
}

fn showing_sprite(card: &Picture) -> (Studio, Entity) {
    let mut studio = flat_studio(card.size().x as u32);
    let image = studio.asset(meshes::texture(card));
    let sprite = studio.spawn(Sprite::from_image(image));
    (studio, sprite)
}

pub fn square(color: Vec3, side: f32, place: Vec3) -> impl Bundle {
    let sprite = Sprite::from_color(Srgba::from_vec3(color), Vec2::splat(side));
    (sprite, Transform::from_translation(place))
}

/// It turns all that it filters blue.
fn dye() -> ColorGrade {
    let blue = Color::srgb(0.0, 0.0, 1.0);
    ColorGrade {
        lift: blue,
        gain: blue,
        ..default()
    }
}

#[test]
fn each_effect_makes_the_same_of_a_sprite_as_of_that_picture_in_3d() {
    let card = test_card(UVec2::splat(64));
    let (mut flat, _) = showing_sprite(&card);
    let mut deep = log::keeping(|| Studio::sized(64, 64));
    deep.style(FullResolution);
    // A blended mesh leaves no depth, so marks lie on a backdrop, as in 2D.
    let wall = hang(&mut deep, &card);
    let material = deep
        .get_mut::<MeshMaterial3d<StandardMaterial>>(wall)
        .0
        .clone();
    deep.world()
        .resource_mut::<Assets<StandardMaterial>>()
        .get_mut(&material)
        .unwrap()
        .alpha_mode = AlphaMode::Blend;
    deep.set(wall, Transform::from_scale(Vec3::splat(64.0 / 2.4)));
    deep.style(Studio::orthographic(64.0));

    let oil = Look {
        shading: None,
        ..Look::oil()
    };
    for (name, mut look) in effects().chain([("oil", Stylize(oil))]) {
        if let Some(blocks) = &mut look.pixelate {
            blocks.edges = None;
        }
        flat.style(look.clone());
        deep.style(look);
        let (picture, expected) = (flat.shoot(), deep.shoot());
        assert!(picture.share_unlike(&card) > 0.2, "{name} does nothing");
        assert!(
            picture.share_unlike(&expected) < 0.005,
            "{name}: see {:?}",
            [picture.keep("2d"), expected.keep("3d")]
        );
    }
    assert_eq!(flat.warnings(), [""; 0]);
}

#[test]
fn a_tile_map_is_filtered_and_the_ui_over_it_is_not() {
    let mut studio = flat_studio(32);
    let mut tiles = meshes::texture(&Picture::from_fn(uvec2(4, 8), |p| {
        if p.y < 4 { RED } else { Vec3::splat(0.5) }
    }));
    tiles.reinterpret_stacked_2d_as_array(2).unwrap();
    let chunk = TilemapChunk {
        chunk_size: uvec2(2, 1),
        tile_display_size: uvec2(16, 32),
        tileset: studio.asset(tiles),
        ..default()
    };
    let data = [0, 1].map(|index| Some(TileData::from_tileset_index(index)));
    studio.spawn((chunk, TilemapChunkTileData(data.into())));
    let corner = Node {
        width: px(5),
        height: px(5),
        ..default()
    };
    studio.spawn((
        corner,
        BackgroundColor(Color::WHITE),
        UiTargetCamera(studio.camera),
    ));
    studio.style(ColorGrade {
        gain: Color::srgb(0.5, 0.5, 0.5),
        ..default()
    });
    studio.shoot().assert_is("tiles", |p| {
        Some(match p {
            _ if p.max_element() < 5 => Vec3::ONE,
            _ if p.x < 16 => RED * 0.5,
            _ => Vec3::splat(0.25),
        })
    });
}

#[test]
fn effects_get_the_same_colours_in_every_compositing_space() {
    let card = test_card(UVec2::splat(32));
    let (mut studio, _) = showing_sprite(&card);
    let blocks = Pixelate {
        size: 1,
        ..default()
    };
    studio.style((
        blocks,
        ColorGrade {
            gain: Color::srgb(0.5, 0.5, 0.5),
            ..default()
        },
    ));
    for space in [
        CompositingSpace::Linear,
        CompositingSpace::Srgb,
        CompositingSpace::Oklab,
    ] {
        studio.style(space);
        if space == CompositingSpace::Oklab {
            studio.style(Hdr);
        }
        studio
            .shoot()
            .assert_is(&format!("{space:?}"), |p| Some(card.at(p) * 0.5));
    }
}

/// Of two pictures' green, away from the border. `moved` tells where a pixel was in the first.
fn correlation(first: &Picture, second: &Picture, moved: impl Fn(Vec2) -> Vec2) -> f32 {
    let inner = || {
        second
            .points()
            .filter(|p| p.min_element() >= 32 && p.max_element() < 128)
    };
    let earlier = |p: IVec2| first.at(moved(p.as_vec2() + 0.5).as_ivec2()).y;
    let (a, b) = (
        statistics(inner(), earlier),
        statistics(inner(), |p| second.at(p).y),
    );
    statistics(inner(), |p| (earlier(p) - a.0) * (second.at(p).y - b.0)).0 / (a.1 * b.1)
}

#[test]
fn marks_follow_a_pan_and_a_zoom() {
    for name in ["oil", "pointillism", "watercolor"] {
        let mut studio = flat_studio(160);
        studio.style(Stylize(Look {
            paper: None,
            ..Look::named(name).unwrap()
        }));
        let first = studio.shoot();
        studio.style(Transform::from_xyz(13.0, 0.0, 0.0));
        let panned = studio.shoot();
        let [with_world, on_screen] =
            [13.0, 0.0].map(|x| correlation(&first, &panned, |p| p + Vec2::X * x));
        assert!(
            with_world > 0.8 && with_world > on_screen + 0.15,
            "{name}: {with_world}, {on_screen}"
        );

        let closer = OrthographicProjection {
            scale: 0.9,
            ..OrthographicProjection::default_2d()
        };
        studio.style((Transform::default(), Projection::from(closer)));
        let zoomed = studio.shoot();
        let [with_world, on_screen] =
            [0.9, 1.0].map(|scale| correlation(&first, &zoomed, |p| (p - 80.0) * scale + 80.0));
        assert!(
            with_world > 0.5 && with_world > on_screen,
            "{name}: {with_world}, {on_screen}"
        );
    }
}

#[test]
fn an_unfiltered_sprite_keeps_its_pixels_but_not_its_holes_or_what_covers_it() {
    for msaa in [Msaa::Off, Msaa::Sample4] {
        let mut studio = flat_studio(48);
        studio.style((dye(), msaa));
        // Plain sprites share an image, so Bevy would draw all of these at once.
        studio.spawn(square(Vec3::ONE, 44.0, Vec3::ZERO));
        let hero = studio.spawn((square(RED, 16.0, Vec3::Z), Unfiltered));
        studio.spawn(square(Vec3::ONE, 8.0, vec3(8.0, 8.0, 2.0)));
        let mut ring = Picture::from_fn(UVec2::splat(8), |_| Vec3::Y);
        ring.0.put_pixel(4, 4, [0; 4].into());
        let ring = Sprite::from_image(studio.asset(meshes::texture(&ring)));
        studio.spawn((ring, Transform::from_xyz(-16.0, 0.0, 2.0), ChildOf(hero)));
        let (mesh, material) = (
            studio.asset(Mesh::from(Rectangle::new(8.0, 8.0))),
            studio.asset(ColorMaterial::from_color(Color::WHITE)),
        );
        studio.spawn((
            Mesh2d(mesh),
            MeshMaterial2d(material),
            Transform::from_xyz(8.0, -8.0, 5.0),
        ));

        let within =
            |p: IVec2, x, y, half| (p.as_vec2() + 0.5 - vec2(x, y)).abs().max_element() < half;
        studio.shoot().assert_is("sprites", |p| {
            Some(match p {
                _ if within(p, 32.0, 16.0, 4.0)
                    || within(p, 32.0, 32.0, 4.0)
                    || p == ivec2(8, 24) =>
                {
                    Vec3::Z
                }
                _ if within(p, 24.0, 24.0, 8.0) => RED,
                _ if within(p, 8.0, 24.0, 4.0) => Vec3::Y,
                _ => Vec3::Z,
            })
        });
        studio.remove::<Unfiltered>(hero);
        studio
            .next_frame()
            .assert_is("filtered again", |_| Some(Vec3::Z));
        assert_eq!(studio.warnings(), [""; 0]);
    }
}

#[test]
fn a_2d_camera_over_other_effects_filters_only_its_own_sprites() {
    let mut studio = Studio::sized(32, 32);
    studio.style(ColorGrade {
        gain: Color::srgb(0.5, 0.5, 0.5),
        ..default()
    });
    let above = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        ..default()
    };
    let layer = RenderLayers::layer(1);
    studio.spawn((
        Camera2d,
        above,
        RenderTarget::from(studio.target.clone()),
        Msaa::Off,
        layer.clone(),
        dye(),
    ));
    studio.spawn((square(RED, 8.0, Vec3::ZERO), layer));
    studio.shoot().assert_is("overlay", |p| {
        Some(if p.min_element() >= 12 && p.max_element() < 20 {
            Vec3::Z
        } else {
            BACKGROUND * 0.5
        })
    });
}

#[test]
fn a_moving_sprite_keeps_its_blocks() {
    let mut studio = flat_studio(48);
    studio.style(Pixelate {
        size: 4,
        snap_objects: true,
        ..default()
    });
    let sprite = studio.spawn(square(RED, 8.0, Vec3::ZERO));
    let first = studio.shoot();
    studio.set(sprite, Transform::from_xyz(5.0, 0.0, 0.0));
    studio
        .shoot()
        .assert_is("a block on", |p| Some(first.at(p - ivec2(4, 0))));
}

#[test]
fn a_finished_look_says_once_what_it_leaves_out() {
    let card = test_card(UVec2::splat(32));
    let (mut studio, _) = showing_sprite(&card);
    studio.style(Look::newsprint().halftone.unwrap());
    let dots = studio.shoot();
    studio.unstyle::<Halftone>();
    for _ in 0..2 {
        studio.style(Stylize(
            Look::comic().with(Look::newsprint().halftone.unwrap()),
        ));
        studio.shoot().assert_same("comic", &dots);
    }
    assert!(dots.share_unlike(&card) > 0.2);
    let warnings = studio.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.ends_with(": shading, edges")),
        "{warnings:?}"
    );
}

#[test]
fn a_hull_on_a_sprite_says_that_it_cannot_be_drawn() {
    let mut studio = flat_studio(16);
    studio.spawn((square(RED, 8.0, Vec3::ZERO), MeshOutline::default()));
    studio.shoot();
    let warnings = studio.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.ends_with("Use a Highlight")),
        "{warnings:?}"
    );
}

#[test]
fn equally_deep_meshes_keep_their_order_over_an_unfiltered_one() {
    let mut studio = flat_studio(32);
    let mesh = studio.asset(Mesh::from(Rectangle::new(16.0, 16.0)));
    for hue in [0.0, 90.0, 180.0, 270.0] {
        let glass = studio.asset(ColorMaterial::from_color(Color::hsla(hue, 1.0, 0.5, 0.8)));
        studio.spawn((
            Mesh2d(mesh.clone()),
            MeshMaterial2d(glass),
            Transform::from_xyz(0.0, 0.0, 1.0),
        ));
    }
    let first = studio.shoot();
    studio.style(ColorGrade::default());
    let glass = studio.asset(ColorMaterial::from_color(Color::WHITE.with_alpha(0.5)));
    studio.spawn((
        Mesh2d(mesh),
        MeshMaterial2d(glass),
        Transform::from_xyz(14.0, 14.0, 0.0),
        Unfiltered,
    ));
    studio.shoot();
    for _ in 0..5 {
        studio
            .next_frame()
            .assert_at("the meshes", ivec2(16, 16), first.center());
    }
}

#[test]
fn an_opaque_mesh_can_be_unfiltered_apart_from_its_batch() {
    let mut studio = flat_studio(32);
    let mesh = Mesh2d(studio.asset(Mesh::from(Rectangle::new(8.0, 8.0))));
    let red = MeshMaterial2d(studio.asset(ColorMaterial::from_color(Srgba::from_vec3(RED))));
    let [_, crisp] = [-8.0, 8.0]
        .map(|x| studio.spawn((mesh.clone(), red.clone(), Transform::from_xyz(x, 0.0, 0.0))));
    studio.set(crisp, Unfiltered);
    studio.style(dye());
    let is_crisp = |p: IVec2| (20..28).contains(&p.x) && (12..20).contains(&p.y);
    studio.shoot().assert_is("one of two", |p| {
        Some(if is_crisp(p) { RED } else { Vec3::Z })
    });
    assert_eq!(studio.warnings(), [""; 0]);
}
