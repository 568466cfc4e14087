//! What is thinner than a pixel.

use super::*;

/// Across the picture, rising by a pixel in every `run`.
fn lying(run: f32) -> Transform {
    Transform::from_rotation(Quat::from_rotation_z(
        run.recip().atan() - 90_f32.to_radians(),
    ))
}

/// The least and the most ink in any column.
fn range(picture: &Picture) -> (f32, f32) {
    let columns = (8..112).map(|x| ink_down(picture, x, 0..120));
    columns.fold((f32::MAX, 0.0), |(least, most), ink| {
        (least.min(ink), most.max(ink))
    })
}

fn wired(name: &str, has_wires: bool) -> Stylize {
    let look = Look::named(name).unwrap();
    let (mut edges, mut pixelate) = (look.edges, look.pixelate);
    edges.iter_mut().for_each(|it| it.wires &= has_wires);
    pixelate
        .iter_mut()
        .flat_map(|it| &mut it.edges)
        .for_each(|it| it.wires &= has_wires);
    Stylize(Look {
        edges,
        pixelate,
        ..default()
    })
}

#[test]
fn under_comic_a_wire_is_one_unbroken_fainter_line() {
    let mut studio = blank();
    let thickness = 0.3 * PIXEL;
    let stretched = vec3(thickness, 4.0, thickness);
    for (kind, mesh, scale) in [
        (
            "tube",
            Cylinder::new(thickness / 2.0, 4.0).mesh().build(),
            Vec3::ONE,
        ),
        (
            "rope",
            Cylinder::new(thickness / 2.0, 4.0)
                .mesh()
                .resolution(5)
                .segments(400)
                .build(),
            Vec3::ONE,
        ),
        ("stretched cube", Cuboid::default().into(), stretched),
        ("ribbon", Rectangle::new(thickness, 4.0).into(), Vec3::ONE),
    ] {
        let wire = place_white(&mut studio, mesh, lying(13.0).with_scale(scale));
        for msaa in [Msaa::Off, Msaa::Sample4] {
            studio.style((msaa, wired("comic", true)));
            let picture = studio.shoot();
            let (least, most) = range(&picture);
            // The look's own lines are 3 wide.
            let is_fine = least > 0.8 && most < 2.0 && most < 1.35 * least;
            assert!(
                is_fine,
                "{kind} {msaa:?}: {least} to {most}; see {:?}",
                picture.keep("wire")
            );
        }
        studio.style((Msaa::Off, wired("comic", false)));
        let (least, most) = range(&studio.shoot());
        assert!(
            least < 0.1 && most > 2.5,
            "{kind} with none: {least} to {most}"
        );
        studio.despawn(wire);
    }
}

#[test]
fn under_pixel_art_a_wire_is_one_block_in_every_column() {
    let mut studio = blank();
    for (pixels, msaa) in [(0.4, Msaa::Off), (0.4, Msaa::Sample4), (2.5, Msaa::Sample4)] {
        let wire = studio.add_unlit(Cylinder::new(pixels * PIXEL / 2.0, 4.0), Vec3::X);
        studio.set(wire, lying(5.0));
        let counts = |studio: &mut Studio, has_wires| {
            studio.style((msaa, wired("pixel-art", has_wires)));
            let picture = studio.shoot();
            picture.keep("block wire");
            let blocks = |x| {
                (0..30)
                    .filter(|y| picture.at(ivec2(4 * x + 2, 4 * y + 2)).y < 0.9)
                    .count()
            };
            Vec::from_iter((2..28).map(blocks))
        };
        assert!(counts(&mut studio, false).contains(&0));
        let counts = counts(&mut studio, true);
        assert!(
            counts.iter().all(|it| (1..=2).contains(it)) && counts.iter().sum::<usize>() < 29,
            "{pixels}: {counts:?}"
        );
        studio.despawn(wire);
    }
}

#[test]
fn a_wire_stops_behind_a_wall_and_the_rim_of_a_thin_plate_is_no_wire() {
    let mut studio = blank();
    place_white(&mut studio, Cylinder::new(0.15 * PIXEL, 4.0), lying(13.0));
    let leaning = Transform::from_xyz(0.0, 0.0, 2.0).with_rotation(Quat::from_rotation_x(1.0));
    place_white(&mut studio, Cuboid::new(1.0, 1.6, 0.2 * PIXEL), leaning);
    let [with, without] = [true, false].map(|has_wires| {
        studio.style(wired("comic", has_wires));
        studio.shoot()
    });
    assert!(ink_down(&with, 15, 50..75) > 0.8);
    let plate = |picture: &Picture| picture.crop(uvec2(40, 20), uvec2(40, 80));
    plate(&with).assert_same("plate", &plate(&without));
    assert_near("rim", ink_down(&with, 60, 20..50), 3.0, 0.4, &with);
}
