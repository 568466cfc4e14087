use super::*;
use crate::common::diorama::parts::{dice, two_sided};

const SUN: Vec3 = vec3(1.0, 0.3, 0.4);

struct Leaf(Mesh3d, MeshMaterial3d<StandardMaterial>);

impl Leaf {
    fn new(studio: &mut Studio) -> Self {
        let material = studio.asset(two_sided(Color::WHITE.into()));
        Self(
            Mesh3d(studio.asset(meshes::square(0.3))),
            MeshMaterial3d(material),
        )
    }

    /// A ball of leaves that face every way, each an entity.
    fn tree(&self, studio: &mut Studio, leaves: u32) -> Entity {
        let tree = studio.spawn((Transform::IDENTITY, Visibility::default()));
        for index in 0..leaves {
            let way = |first| {
                vec3(
                    dice(index, first),
                    dice(index, first + 1),
                    dice(index, first + 2),
                )
                .normalize()
            };
            let place = Transform::from_translation(0.85 * way(0)).looking_to(way(3), Vec3::Y);
            studio.spawn((self.0.clone(), self.1.clone(), place, ChildOf(tree)));
        }
        tree
    }
}

/// The middle of the crown.
fn inside(picture: &Picture) -> Picture {
    picture.crop(UVec2::splat(28), UVec2::splat(40))
}

fn changes(picture: &Picture) -> usize {
    let differs = |&p: &IVec2| picture.at(p).distance(picture.at(p + IVec2::X)) > 0.2;
    picture.points().filter(differs).count()
}

fn grove() -> (Studio, Entity) {
    let mut studio = Studio::new();
    let tree = Leaf::new(&mut studio).tree(&mut studio, 900);
    let style = FoliageStyle {
        unity: 1.0,
        translucency: 0.0,
        ..default()
    };
    studio.style((two_tones(), style));
    studio.ambient(0.08);
    (studio, tree)
}

#[test]
fn a_crown_is_lit_as_one_ball_and_only_other_things_shadow_it() {
    let (mut studio, tree) = grove();
    // Hard edges, since Mesa 22.3 cannot smooth them on leaves of a few pixels.
    studio.style(bevy::render::camera::MipBias(-2.0));
    studio.light_with_shadows(Lamp::sun(SUN.x, SUN.y, SUN.z));
    let noisy = studio.shoot();
    studio.set(tree, Foliage::Crown);
    let picture = studio.shoot();
    let (before, after) = (changes(&inside(&noisy)), changes(&inside(&picture)));
    assert!(
        after * 3 < before,
        "{before}, {after}; see {:?}",
        picture.keep("crown")
    );
    let is_right = |p: IVec2| {
        let spot = studio.on_wall(p) / 0.9;
        let facing = spot
            .extend((1.0 - spot.length_squared()).sqrt())
            .dot(SUN.normalize());
        (spot.length() < 0.85 && (facing - 0.5).abs() > 0.15)
            .then(|| (picture.at(p).x > 0.9) == (facing > 0.5))
    };
    let verdicts = Vec::from_iter(picture.points().filter_map(is_right));
    let wrong = verdicts.iter().filter(|it| !**it).count();
    assert!(
        verdicts.len() > 1500 && wrong * 20 < verdicts.len(),
        "{wrong}; see {:?}",
        picture.keep("crown")
    );

    let wall = studio.add_plain(Cuboid::new(0.1, 8.0, 6.0), Vec3::ONE);
    studio.set(wall, Transform::from_xyz(2.5, 0.0, 0.0));
    assert_eq!(count(&studio.shoot(), |it| it.x > 0.9), 0);
    studio.despawn(wall);
    studio.remove::<Foliage>(tree);
    studio.shoot().assert_same("as it was", &noisy);
}

#[test]
fn edges_run_round_a_crown_and_not_through_it() {
    let (mut studio, tree) = grove();
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    studio.style(Edges::default());
    let noisy = count(&inside(&studio.shoot()), is_ink);
    studio.set(tree, Foliage::Crown);
    let picture = studio.shoot();
    let [within, all] = [&inside(&picture), &picture].map(|it| count(it, is_ink));
    assert!(
        noisy > 200 && within * 10 < noisy && all > 100,
        "{noisy}, {within}, {all}"
    );
}

#[test]
fn light_comes_through_the_rim_of_a_crown_against_the_sun() {
    let (mut studio, tree) = grove();
    studio.light(Lamp::sun(0.0, 0.1, -1.0));
    studio.set(tree, Foliage::Crown);
    let lit = |picture: &Picture| count(picture, |it| it.x > 0.9);
    let opaque = lit(&studio.shoot());
    studio.style(FoliageStyle::default());
    let picture = studio.shoot();
    assert!(
        lit(&picture) > opaque + 500 && picture.center().x < 0.8,
        "see {:?}",
        picture.keep("backlit")
    );
}

#[test]
fn a_field_is_lit_as_the_ground_and_a_trunk_as_itself() {
    let (mut studio, field) = grove();
    studio.light(Lamp::sun(0.0, 1.0, 0.3));
    let post = studio.add_plain(Cuboid::new(0.2, 0.2, 0.2), Vec3::ONE);
    studio.set(post, (ChildOf(field), Transform::from_xyz(0.0, 0.0, 1.5)));
    studio.set(field, Foliage::Field);
    let picture = studio.shoot();
    // The sun only grazes the post's front.
    assert!(picture.center().x < 0.6);
    let unlit = count(&inside(&picture), |it| it.x < 0.9);
    assert!(
        (64..200).contains(&unlit),
        "{unlit}; see {:?}",
        picture.keep("field")
    );
}

#[test]
fn copies_of_a_plant_share_their_materials() {
    let mut studio = Studio::new();
    let leaf = Leaf::new(&mut studio);
    for index in 0..10 {
        let (tree, step) = (leaf.tree(&mut studio, 3), index as f32);
        let place =
            Transform::from_xyz(0.37 * step, 0.0, -step).with_rotation(Quat::from_rotation_y(step));
        studio.set(tree, (Foliage::Crown, place));
    }
    studio.shoot();
    assert_eq!(studio.app.styled_materials(), 3);
}

#[test]
fn the_tufts_of_a_meadow_share_one_material() {
    let mut studio = Studio::new();
    let Leaf(mesh, material) = Leaf::new(&mut studio);
    let meadow = studio.spawn((Foliage::Field, Transform::IDENTITY, Visibility::default()));
    for step in (1..50).map(|it| it as f32) {
        let place = Transform::from_xyz(0.02 * step, 0.01 * step, -step)
            .with_scale(Vec3::splat(1.0 + 0.01 * step));
        studio.spawn((
            mesh.clone(),
            material.clone(),
            place.with_rotation(Quat::from_rotation_y(step)),
            ChildOf(meadow),
        ));
    }
    studio.shoot();
    assert_eq!(studio.app.styled_materials(), 1);
}

#[test]
fn a_plant_leaves_the_games_own_markers_alone() {
    let (mut studio, tree) = grove();
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    studio.style(Edges::default());
    let plain = studio.shoot();
    studio.set(tree, Foliage::Crown);
    studio.shoot();
    studio.remove::<Foliage>(tree);
    studio.shoot().assert_same("no plant", &plain);

    studio.set(tree, Foliage::Crown);
    studio.shoot();
    for leaf in studio.world().get::<Children>(tree).unwrap().to_vec() {
        studio.set(leaf, NoInnerEdges);
    }
    studio.remove::<Foliage>(tree);
    let [noisy, marked] = [&plain, &studio.shoot()].map(|it| count(&inside(it), is_ink));
    assert!(marked * 10 < noisy, "{noisy}, {marked}");
}
