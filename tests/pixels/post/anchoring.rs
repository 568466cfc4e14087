//! Marks that stay on surfaces. The wall is plain, so all of its detail is marks.

use super::{
    detail::{Detail, inner, warping_error},
    flat,
};
use crate::harness::*;

const SIDE: u32 = 272;
const PIXEL: f32 = 2.4 / SIDE as f32;
const PAINT: Vec3 = vec3(0.45, 0.55, 0.7);

/// The effects of the three looks with no paper, and the size of their marks.
fn paints(anchor: MarkAnchor) -> [(&'static str, Stylize, f32); 3] {
    [("oil", 12.0), ("watercolor", 12.0), ("pointillism", 6.0)].map(|(name, size)| {
        let mut look = Look {
            shading: None,
            paper: None,
            ..Look::named(name).unwrap()
        };
        if anchor == MarkAnchor::Screen {
            look.brushwork.iter_mut().for_each(|it| it.anchor = anchor);
            look.watercolor.iter_mut().for_each(|it| it.anchor = anchor);
            look.pointillism
                .iter_mut()
                .for_each(|it| it.anchor = anchor);
        }
        (name, Stylize(look), size)
    })
}

fn with_wall(mesh: Mesh) -> (Studio, Entity) {
    let mut studio = Studio::sized(SIDE, SIDE);
    let wall = studio.add_unlit(mesh, decode(PAINT));
    (studio, wall)
}

/// `place` moves the scene to the right by this many pixels.
#[track_caller]
fn assert_marks_follow(studio: &mut Studio, place: impl Fn(&mut Studio, f32)) {
    for (name, look, size) in paints(MarkAnchor::Surface) {
        studio.style(look);
        place(studio, 0.0);
        let first = Detail::of(&studio.shoot(), size / 2.0);
        assert!(first.deviation() > 0.003, "{name} leaves no marks");
        // The passes at half and quarter size meet the one at other places than before.
        for pixels in [12, 29] {
            place(studio, pixels as f32);
            let picture = studio.next_frame();
            let later = Detail::of(&picture, size / 2.0);
            let [moved, left] = [pixels, 0].map(|x| first.correlation(&later, ivec2(x, 0)));
            eprintln!("{name}, {pixels} pixels: {moved:.2} moved, {left:.2} left");
            assert!(moved >= 0.8 && left <= 0.3, "see {:?}", picture.keep(name));
        }
    }
}

fn pan(studio: &mut Studio, pixels: f32) {
    studio.style(Transform::from_xyz(-pixels * PIXEL, 0.0, 4.0));
}

#[test]
fn marks_stay_on_a_wall_as_the_camera_pans() {
    let (mut studio, _) = with_wall(meshes::square(9.0));
    assert_marks_follow(&mut studio, pan);

    studio.style((Msaa::Sample4, Projection::default()));
    let pixel = 8.0 * (PerspectiveProjection::default().fov / 2.0).tan() / SIDE as f32;
    assert_marks_follow(&mut studio, |studio, pixels| {
        pan(studio, pixels * pixel / PIXEL)
    });
}

#[test]
fn marks_move_with_a_mesh() {
    let (mut studio, wall) = with_wall(meshes::square(9.0));
    assert_marks_follow(&mut studio, |studio, pixels| {
        studio.set(wall, Transform::from_xyz(pixels * PIXEL, 0.0, 0.0));
    });
}

#[test]
fn marks_move_with_a_poster_and_not_with_the_wall_just_behind_it() {
    for poster in [0, 1] {
        let (mut studio, first) = with_wall(meshes::square(9.0));
        let sheets = [first, studio.add_unlit(meshes::square(9.0), decode(PAINT))];
        assert_marks_follow(&mut studio, |studio, pixels| {
            let place = Transform::from_xyz(pixels * PIXEL, 0.0, 0.2 * PIXEL);
            studio.set(sheets[poster], place);
        });
    }
}

#[test]
fn marks_move_with_a_joint_and_a_morph() {
    let (mut studio, wall) = with_wall(meshes::skinned(meshes::square(9.0), |_| 1.0));
    let joint = meshes::add_joints(&mut studio, wall, default());
    assert_marks_follow(&mut studio, |studio, pixels| {
        studio.set(joint, Transform::from_xyz(pixels * PIXEL, 0.0, 0.0));
    });

    studio.despawn(wall);
    let step = Transform::from_xyz(100.0 * PIXEL, 0.0, 0.0);
    let wall = studio.add_unlit(meshes::morphable(meshes::square(9.0), step), decode(PAINT));
    assert_marks_follow(&mut studio, |studio, pixels| {
        studio.set(wall, meshes::morph_weight(pixels / 100.0));
    });
}

#[test]
fn marks_turn_with_the_sky_and_ignore_the_cameras_travel() {
    let mut studio = Studio::sized(SIDE, SIDE);
    flat(&mut studio, PAINT);
    // Through a long lens, a turn is a shift.
    let fov = 0.15;
    studio.style(Projection::from(PerspectiveProjection { fov, ..default() }));
    assert_marks_follow(&mut studio, |studio, pixels| {
        let turn = Quat::from_rotation_y(pixels * fov / SIDE as f32);
        studio.style(Transform::from_xyz(pixels, 0.0, 4.0).with_rotation(turn));
    });
}

#[test]
fn by_default_marks_stay_on_the_screen_and_paper_and_print_always_do() {
    let (mut studio, _) = with_wall(meshes::square(9.0));
    let faint = Watercolor {
        turbulence: 0.0,
        anchor: MarkAnchor::Surface,
        ..default()
    };
    let sheets = [
        ("paper", Stylize(Look::paper().with(faint.clone())), 6.0),
        ("print", Stylize(Look::halftone().with(faint)), 6.0),
    ];
    for (name, look, size) in paints(MarkAnchor::Screen).into_iter().chain(sheets) {
        studio.style(look);
        let [first, later] = [0.0, 29.0].map(|pixels| {
            pan(&mut studio, pixels);
            Detail::of(&studio.shoot(), size)
        });
        let [moved, left] = [29, 0].map(|x| first.correlation(&later, ivec2(x, 0)));
        assert!(moved - left < -0.6, "{name}: {moved} moved, {left} left");
    }
}

#[test]
fn a_frame_owes_nothing_to_earlier_ones() {
    let (mut studio, _) = with_wall(meshes::sphere());
    for (name, look, _) in paints(MarkAnchor::Surface) {
        studio.style(look);
        pan(&mut studio, 0.0);
        let first = studio.shoot();
        pan(&mut studio, 37.3);
        studio.shoot();
        pan(&mut studio, 0.0);
        studio.next_frame().assert_same(name, &first);
    }
}

#[test]
fn marks_keep_their_size_through_a_sixteenfold_zoom() {
    let mut studio = Studio::sized(400, 400);
    studio.add_unlit(meshes::square(9.0), decode(PAINT));
    for (name, look, size) in paints(MarkAnchor::Surface) {
        studio.style(look);
        let steps = (0..=16).map(|step| {
            studio.style(Studio::orthographic(2.4 / (step as f32 / 4.0).exp2()));
            let detail = Detail::of(&studio.shoot(), size);
            vec2(detail.grain(), detail.deviation())
        });
        let steps: Vec<_> = steps.collect();
        let least = steps.iter().copied().fold(Vec2::MAX, Vec2::min);
        let most = steps.iter().copied().fold(Vec2::MIN, Vec2::max);
        let (sizes, contrast) = (most.x / least.x, (most.y - least.y) / (most.y + least.y));
        eprintln!("{name}: sizes {sizes:.2} apart, contrast within {contrast:.2}");
        assert!(sizes <= 2.0 && contrast <= 0.15, "{steps:?}");
    }
}

#[test]
fn marks_come_and_go_without_popping() {
    const STEP: f32 = 1.005;
    let (mut studio, _) = with_wall(meshes::square(9.0));
    let middle = Vec2::splat(SIDE as f32 / 2.0);
    for (name, look, _) in paints(MarkAnchor::Surface) {
        studio.style((look, Studio::orthographic(2.4)));
        let mut earlier = studio.shoot();
        // Two octaves.
        let errors = (1..=278).map(|frame| {
            studio.style(Studio::orthographic(2.4 / STEP.powi(frame)));
            let later = studio.next_frame();
            let error = warping_error(&earlier, &later, |p| middle + (p - middle) * STEP);
            earlier = later;
            error
        });
        let errors: Vec<_> = errors.collect();
        let [frame, tile] = [0, 1].map(|index| {
            let mut sorted: Vec<_> = errors.iter().map(|error| error[index]).collect();
            sorted.sort_by(f32::total_cmp);
            sorted[sorted.len() - 1] / sorted[sorted.len() / 2]
        });
        eprintln!("{name}: the worst frame is {frame:.2} of the median, the worst tile {tile:.2}");
        // The worst of many tiles varies more than their mean.
        assert!(frame <= 2.0 && tile <= 3.0);
    }
}

#[test]
fn the_wobble_of_edges_moves_with_the_shape_in_front() {
    let (mut studio, wall) = with_wall(meshes::square(9.0));
    studio.set(wall, Transform::from_xyz(0.0, 0.0, -3.0));
    let ball = studio.add_unlit(Sphere::new(0.6).mesh().uv(96, 48), decode(PAINT));
    let mut draw = |anchor, amount, pixels: i32| {
        let wobble = Some(Wobble {
            amount,
            ..default()
        });
        let style = LineStyle {
            wobble,
            ..default()
        };
        studio.style(Edges {
            style,
            anchor,
            ..default()
        });
        studio.set(ball, Transform::from_xyz(pixels as f32 * PIXEL, 0.0, 0.0));
        studio.shoot()
    };
    let steady = draw(MarkAnchor::Screen, 0.0, 0);
    let miss = |one: &Picture, other: &Picture, pixels| {
        let misses = inner(one.size()).map(|p| one.at(p).distance(other.at(p + ivec2(pixels, 0))));
        misses.sum::<f32>()
    };
    let [screen, surface] = [MarkAnchor::Screen, MarkAnchor::Surface].map(|anchor| {
        let (first, later) = (draw(anchor, 3.0, 0), draw(anchor, 3.0, 28));
        vec2(miss(&first, &steady, 0), miss(&first, &later, 28))
    });
    assert!(
        surface.x > 0.6 * screen.x,
        "it wobbles by {surface}, and not {screen}"
    );
    assert!(
        surface.y < 0.2 * screen.y,
        "it changes by {surface}, against {screen}"
    );
}
