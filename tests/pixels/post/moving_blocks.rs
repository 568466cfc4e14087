//! Pixel art in motion, and its outlines where things meet or crowd.

use crate::harness::*;

const SIDE: u32 = 192;
const HEIGHT: f32 = 4.8;
/// That of the look `pixel-art`.
const BLOCK: i32 = 4;

fn eye(pitch: f32) -> Transform {
    let turn = Quat::from_rotation_y(0.6) * Quat::from_rotation_x(-pitch.to_radians());
    Transform::from_translation(turn * Vec3::Z * 20.0).with_rotation(turn)
}

fn studio() -> Studio {
    let mut studio = Studio::sized(SIDE, SIDE);
    studio.ambient(0.3);
    studio.light_with_shadows(Lamp::sun(-0.5, 0.8, 0.6));
    studio.style((
        Stylize(Look::pixel_art()),
        Studio::orthographic(HEIGHT),
        eye(30.0),
    ));
    studio
}

/// A root with no mesh, as a glTF has, and two parts.
fn toy(studio: &mut Studio) -> Entity {
    let root = studio.spawn((
        Transform::from_xyz(0.013, 0.0, 0.027),
        Visibility::default(),
    ));
    let body = studio.add_plain(Sphere::new(0.5), vec3(0.55, 0.2, 0.1));
    let hat = studio.add_plain(Cuboid::from_length(0.43), vec3(0.1, 0.35, 0.5));
    // The edge of a shadow follows the shadow map's own texels, and has a test of its own.
    studio.set(body, bevy::light::NotShadowReceiver);
    studio.set(hat, bevy::light::NotShadowReceiver);
    studio.set(body, (ChildOf(root), Transform::from_xyz(0.0, 0.5, 0.0)));
    studio.set(hat, (ChildOf(root), Transform::from_xyz(0.11, 1.1, 0.07)));
    root
}

/// Moves `entity` in steps that are no whole blocks. Returns the largest share of the blocks that
/// `counts` picks in the first picture that is not found again at the nearest whole block.
fn crawl(studio: &mut Studio, entity: Entity, counts: impl Fn(IVec2) -> bool) -> f32 {
    let (first, start) = (studio.shoot(), *studio.get_mut::<Transform>(entity));
    let points: Vec<_> = first.points().filter(|&p| counts(p)).collect();
    assert!(points.len() > 500, "only {} pixels count", points.len());
    let shares = (1..=9).map(|step| {
        let way = vec3(0.047, 0.0, -0.031) * step as f32;
        let place = start.with_translation(start.translation + way);
        studio.set(entity, place);
        let picture = studio.next_frame();
        assert_eq!(*studio.get_mut::<Transform>(entity), place);
        let pixels =
            (eye(30.0).rotation.inverse() * way).xy() * vec2(1.0, -1.0) * SIDE as f32 / HEIGHT;
        let shift = (pixels / BLOCK as f32).round().as_ivec2() * BLOCK;
        let changed = points
            .iter()
            .filter(|&&p| picture.at(p + shift) != first.at(p));
        changed.count() as f32 / points.len() as f32
    });
    let worst = shares.fold(0.0, f32::max);
    studio.set(entity, start);
    worst
}

fn blocks(studio: &mut Studio) -> Mut<'_, Pixelate> {
    let look = studio.get_mut::<Stylize>(studio.camera);
    look.map_unchanged(|look| look.pixelate.as_mut().unwrap())
}

#[test]
fn a_moving_object_keeps_its_blocks_and_its_dither() {
    let mut studio = studio();
    let empty = studio.shoot();
    let toy = toy(&mut studio);
    let mut crawl_of = |entity, snap_objects| {
        blocks(&mut studio).snap_objects = snap_objects;
        let first = studio.shoot();
        crawl(&mut studio, entity, |p| first.at(p) != empty.at(p))
    };
    assert_eq!(crawl_of(toy, true), 0.0);
    assert!(crawl_of(toy, false) > 0.05);

    // With few levels, the pattern is all over it.
    let plain = studio.shoot();
    let mut settings = blocks(&mut studio);
    (settings.palette, settings.levels, settings.dither) = (Vec::new(), 3, 1.0);
    settings.snap_objects = true;
    let is_inside = |p| {
        [IVec2::ZERO, IVec2::ONE, IVec2::NEG_ONE]
            .iter()
            .all(|&way| plain.at(p + way * BLOCK) != empty.at(p))
    };
    assert_eq!(crawl(&mut studio, toy, is_inside), 0.0);
}

#[test]
fn its_lines_and_its_shadow_move_with_it() {
    let mut studio = studio();
    studio.add_plain(Plane3d::new(Vec3::Y, Vec2::splat(20.0)), Vec3::splat(0.6));
    let ball = studio.add_plain(Sphere::new(0.6), vec3(0.55, 0.2, 0.1));
    let style = LineStyle {
        width: 5.0,
        ..default()
    };
    studio.set(
        ball,
        (
            Transform::from_xyz(0.0, 1.0, 0.0),
            MeshOutline { style, ..default() },
        ),
    );
    // The floor's own pattern stays where it is.
    blocks(&mut studio).dither = 0.0;
    let first = studio.shoot();
    let is_ours = |p| first.at(p) != first.at(IVec2::ZERO);
    // The shadow map has texels of its own.
    let snapped = crawl(&mut studio, ball, is_ours);
    assert!(snapped < 0.01, "{snapped}");
    blocks(&mut studio).snap_objects = false;
    assert!(crawl(&mut studio, ball, is_ours) > 0.05);
}

#[test]
fn a_marked_root_snaps_within_another_and_the_game_sees_no_shift() {
    #[derive(Resource, Default)]
    struct Seen(Vec<(Vec3, Vec3)>);
    let mut studio = studio();
    let empty = studio.shoot();
    let (ship, sailor) = (
        studio.spawn((Transform::IDENTITY, Visibility::default())),
        toy(&mut studio),
    );
    studio.set(sailor, ChildOf(ship));
    studio.shoot();
    studio.set(ship, Transform::from_xyz(0.33, 0.0, 0.0));
    let first = studio.shoot();
    let is_ours = |p| first.at(p) != empty.at(p);
    assert!(crawl(&mut studio, sailor, is_ours) > 0.05);

    studio.set(ship, Transform::IDENTITY);
    studio.set(sailor, SnapRoot);
    let first = studio.shoot();
    assert_eq!(
        crawl(&mut studio, sailor, |p| first.at(p) != empty.at(p)),
        0.0
    );

    studio.set(sailor, Transform::from_xyz(0.04, 0.0, 0.0));
    studio.shoot();
    let watch = move |places: Query<(&Transform, &GlobalTransform)>, mut seen: ResMut<Seen>| {
        let (local, global) = places.get(sailor).unwrap();
        seen.0.push((local.translation, global.translation()));
    };
    studio
        .app
        .init_resource::<Seen>()
        .add_systems(Update, watch);
    studio.next_frame();
    assert_eq!(
        studio.world().resource::<Seen>().0,
        [(Vec3::X * 0.04, Vec3::X * 0.04)]
    );
}

fn outlined(clearance: u32) -> Pixelate {
    let (outline, highlight) = (Color::BLACK, Color::NONE);
    Pixelate {
        size: BLOCK as u32,
        color: BlockColor::Center,
        edges: Some(BlockEdges {
            outline,
            highlight,
            clearance,
            ..default()
        }),
        ..default()
    }
}

#[test]
fn a_box_has_no_teeth_where_it_stands_on_the_floor() {
    let mut studio = Studio::sized(SIDE, SIDE);
    studio.add_unlit(Plane3d::new(Vec3::Y, Vec2::splat(50.0)), Vec3::Z);
    let cube = studio.add_unlit(Cuboid::from_length(2.0), Vec3::X);
    studio.set(cube, Transform::from_xyz(0.0, 1.0, 0.0));
    for pitch in [20.0, 30.0, 45.0, 55.0] {
        studio.style((outlined(0), Studio::orthographic(HEIGHT), eye(pitch)));
        let picture = studio.shoot();
        for along in (-30..=38).map(|step| step as f32 / 40.0) {
            for foot in [vec3(along, 0.0, 1.0), vec3(1.0, 0.0, along)] {
                let p = studio.pixel_of(foot);
                let is_inked = (-1..=1).any(|y| picture.at(p + ivec2(0, y * BLOCK)) == Vec3::ZERO);
                assert!(
                    !is_inked || along < -0.5,
                    "{pitch}°, {p}: see {:?}",
                    picture.keep("teeth")
                );
            }
        }
        let top = studio.pixel_of(vec3(0.0, 2.0, -1.0));
        assert!((-1..=2).any(|y| picture.at(top + ivec2(0, y * BLOCK)) == Vec3::ZERO));
    }
}

#[test]
fn with_clearance_a_fence_keeps_its_colour_and_its_outer_line() {
    let mut studio = Studio::new();
    // Slats and gaps of two blocks, from x = 8 to 80.
    for slat in 0..5 {
        let entity = studio.add_unlit(Rectangle::new(0.2, 9.0), Vec3::X);
        studio.set(
            entity,
            Transform::from_xyz(-0.9 + 0.4 * slat as f32, 0.0, 0.0),
        );
    }
    for clearance in [0, 3] {
        studio.style(outlined(clearance));
        studio.shoot().assert_is("fence", |p| {
            let is_outer = matches!(p.x / BLOCK, 2 | 19);
            Some(match (8..80).contains(&p.x) && (p.x - 8) % 16 < 8 {
                true if is_outer || clearance == 0 => Vec3::ZERO,
                true => Vec3::X,
                false => BACKGROUND,
            })
        });
    }
}
