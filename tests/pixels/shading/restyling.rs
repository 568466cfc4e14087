//! Which mesh gets which style, and when.

use super::{
    CLAY, SUN, models,
    reference::{Spot, shade},
};
use crate::harness::*;

fn phong() -> Shading {
    Phong::default().into()
}

fn gooch() -> Shading {
    Gooch::default().into()
}

fn color(model: &Shading, base: Vec3) -> Vec3 {
    encode(shade(model, Spot::facing(Vec3::Z, base), &[SUN], 0.0))
}

fn wall() -> (Studio, Entity) {
    let mut studio = Studio::new();
    studio.light(SUN);
    let wall = studio.add_plain(meshes::square(2.0), CLAY);
    (studio, wall)
}

fn group(studio: &mut Studio) -> Entity {
    studio.spawn((Transform::IDENTITY, Visibility::Inherited))
}

#[test]
fn the_nearest_style_wins_and_removing_all_restores_the_original() {
    let (mut studio, wall) = wall();
    let original = studio.shoot();
    let (root, parent) = (group(&mut studio), group(&mut studio));
    studio.set(parent, ChildOf(root));
    studio.set(wall, ChildOf(parent));

    let holders = [studio.camera, root, parent, wall];
    let styles: Vec<_> = holders.into_iter().zip(models().skip(2)).collect();
    for (holder, (name, model)) in &styles {
        studio.set(*holder, model.clone());
        studio.shoot().assert_center(name, color(model, CLAY));
    }
    for (holder, (name, model)) in styles.iter().rev() {
        studio.next_frame().assert_center(name, color(model, CLAY));
        studio.remove::<Shading>(*holder);
    }
    studio.next_frame().assert_same("restored", &original);
}

#[test]
fn a_subtree_can_opt_out() {
    let (mut studio, wall) = wall();
    let original = studio.shoot();
    let parent = group(&mut studio);
    studio.set(wall, ChildOf(parent));
    studio.style(gooch());
    studio.shoot();

    studio.set(parent, Unstyled);
    studio.next_frame().assert_same("unstyled", &original);
    studio.remove::<Unstyled>(parent);
    studio
        .next_frame()
        .assert_center("styled again", color(&gooch(), CLAY));
    studio.set(parent, Shading::Standard);
    studio.next_frame().assert_same("standard", &original);
}

#[test]
fn switching_the_model_every_frame_shows_each_and_leaks_nothing() {
    let (mut studio, wall) = wall();
    studio.shoot();
    for (name, model) in (0..5).flat_map(|_| models()) {
        studio.set(wall, model.clone());
        studio.next_frame().assert_center(name, color(&model, CLAY));
    }
    studio.shoot();
    assert_eq!(studio.app.styled_materials(), 1);
    studio.despawn(wall);
    studio.shoot();
    assert_eq!(studio.app.styled_materials(), 0);
}

#[test]
fn meshes_with_one_source_and_equal_styles_share_a_material() {
    let mut studio = Studio::new();
    let mesh = studio.asset(meshes::square(1.0));
    for source in [Color::WHITE, Color::BLACK] {
        let source = studio.asset(StandardMaterial::from(source));
        for index in 0..12 {
            let toon = Shading::from(Toon {
                bands: 2 + index % 3,
                ..default()
            });
            studio.spawn((Mesh3d(mesh.clone()), MeshMaterial3d(source.clone()), toon));
        }
    }
    studio.shoot();
    assert_eq!(studio.app.styled_materials(), 2 * 3);
}

#[test]
fn editing_a_style_shows_at_once_and_compiles_nothing() {
    let (mut studio, _) = wall();
    studio.style(phong());
    studio.shoot();
    let pipelines = studio.app.pipelines().pipelines().count();
    for step in 0..5 {
        let model = Shading::from(Phong {
            diffuse: linear(Vec3::splat(step as f32 * 0.2)),
            ..default()
        });
        *studio.get_mut(studio.camera) = model.clone();
        studio
            .next_frame()
            .assert_center("edited", color(&model, CLAY));
    }
    assert_eq!(studio.app.pipelines().pipelines().count(), pipelines);
}

#[test]
fn the_styled_mesh_follows_its_source_in_the_same_frame() {
    let (mut studio, wall) = wall();
    studio.style(phong());
    studio.shoot();

    let source = studio
        .get_mut::<MeshMaterial3d<StandardMaterial>>(wall)
        .0
        .clone();
    let mut materials = studio.world().resource_mut::<Assets<StandardMaterial>>();
    materials.get_mut(&source).unwrap().base_color = linear(Vec3::X);
    studio
        .next_frame()
        .assert_center("hit flash", color(&phong(), Vec3::X));

    let other = studio.asset(StandardMaterial::from(linear(Vec3::Z)));
    studio.set(wall, MeshMaterial3d(other));
    studio
        .next_frame()
        .assert_center("swapped", color(&phong(), Vec3::Z));

    studio.set(wall, Visibility::Hidden);
    studio.next_frame().assert_center("hidden", BACKGROUND);
    studio.set(wall, Visibility::Inherited);
    studio
        .next_frame()
        .assert_center("shown again", color(&phong(), Vec3::Z));
}

#[test]
fn late_and_moved_children_are_styled_in_their_first_frame() {
    let (mut studio, wall) = wall();
    let (first, second) = (group(&mut studio), group(&mut studio));
    studio.set(first, phong());
    studio.set(second, gooch());
    let original = studio.shoot();
    studio.set(wall, ChildOf(first));
    studio.shoot();

    studio.despawn(wall);
    let late = studio.add_plain(meshes::square(2.0), CLAY);
    studio.set(late, ChildOf(first));
    studio
        .next_frame()
        .assert_center("spawned later", color(&phong(), CLAY));
    studio.set(late, ChildOf(second));
    studio
        .next_frame()
        .assert_center("reparented", color(&gooch(), CLAY));
    studio.remove::<ChildOf>(late);
    studio.next_frame().assert_same("orphaned", &original);
}

#[test]
fn a_scene_is_never_seen_unstyled_as_it_loads_and_reloads() {
    let (mut studio, wall) = wall();
    // With Bevy's own pipeline compiled, an unstyled frame would show.
    studio.shoot();
    studio.despawn(wall);
    let scene = studio
        .world()
        .resource::<Assets<WorldAsset>>()
        .reserve_handle();
    studio.spawn((WorldAssetRoot(scene.clone()), gooch()));
    studio.shoot();

    let mut previous = BACKGROUND;
    for base in [CLAY, Vec3::Z] {
        let mut world = World::new();
        let (mesh, material) = (
            studio.asset(meshes::square(2.0)),
            studio.asset(StandardMaterial::from(linear(base))),
        );
        world.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
        let mut scenes = studio.world().resource_mut::<Assets<WorldAsset>>();
        scenes.insert(&scene, WorldAsset::new(world)).unwrap();

        let styled = color(&gooch(), base);
        for _ in 0..6 {
            let seen = studio.next_frame().center();
            assert!(
                [previous, BACKGROUND, styled]
                    .iter()
                    .any(|known| known.abs_diff_eq(seen, 0.01)),
                "{seen}"
            );
        }
        studio.shoot().assert_center("loaded", styled);
        previous = styled;
    }
}
