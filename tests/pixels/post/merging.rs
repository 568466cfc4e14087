//! What effects ask of the GPU: few passes, and nothing new in a steady frame.

use bevy::camera::{RenderTarget, Viewport};

use super::{hang, showing, test_card};
use crate::{
    common::{headless::Headless, tally::Tally},
    harness::{programs::passes_alone, *},
    web_cases::own_effects::{self, Dim},
};

#[test]
fn recolouring_effects_apply_in_order_within_any_viewport() {
    let card = test_card(UVec2::splat(48));
    let mut studio = Studio::with(uvec2(48, 48), own_effects::plugin);
    hang(&mut studio, &card);
    let lift = ColorGrade {
        lift: Color::srgb(0.4, 0.4, 0.4),
        ..default()
    };
    studio.style((lift, Dim { share: 0.5 }));
    let expected = |p: IVec2| (0.4 + 0.6 * card.at(p)) * 0.5 + Vec3::X * p.x as f32 / 1020.0;
    studio.shoot().assert_is("whole", |p| Some(expected(p)));

    studio.resize(uvec2(80, 60));
    let corner = uvec2(30, 9);
    let viewport = Viewport {
        physical_position: corner,
        physical_size: UVec2::splat(48),
        ..default()
    };
    studio.get_mut::<Camera>(studio.camera).viewport = Some(viewport);
    studio.get_mut::<Projection>(studio.camera).set_changed();
    let picture = studio.shoot();
    picture
        .crop(corner, UVec2::splat(48))
        .assert_is("viewport", |p| Some(expected(p)));
    picture.assert_at("outside", ivec2(10, 30), BACKGROUND);
}

#[test]
fn an_effect_that_is_added_to_a_merged_pass_shows_in_the_next_frame() {
    let card = test_card(UVec2::splat(48));
    let mut studio = showing(&card);
    studio.style(Paper::default());
    let paper = studio.shoot();
    studio.style(ColorGrade {
        gain: Color::BLACK,
        ..default()
    });
    let dark = studio.next_frame();
    assert!(
        dark.points().all(|p| dark.at(p).max_element() < 0.3) && paper.share_unlike(&dark) > 0.9
    );
}

#[test]
fn a_chain_of_them_is_one_pass_and_a_steady_frame_creates_nothing() {
    if passes_alone("a_chain_of_them_is_one_pass") {
        return;
    }
    let tally = Tally::start().unwrap();
    let mut app = Headless::new(own_effects::plugin).unwrap();
    app.cluster_lights_on_cpu();
    let target = RenderTarget::from(app.target(UVec2::splat(48)).unwrap());
    let world = app.world_mut();
    let camera = world
        .spawn((
            Camera3d::default(),
            target,
            Transform::from_xyz(0.0, 0.0, 4.0),
        ))
        .id();
    let (mesh, material) = (
        world.add_asset(Cuboid::default()),
        world.add_asset(Color::WHITE),
    );
    let cube = world
        .spawn((Mesh3d(mesh), MeshMaterial3d::<StandardMaterial>(material)))
        .id();
    let frame = |app: &mut Headless, look: Look| {
        app.world_mut().entity_mut(camera).insert(Stylize(look));
        app.settle().unwrap();
        // Its pose is new in every frame.
        let frames = [0.1, 0.2, 0.3, 0.4, 0.5].map(|x| {
            app.world_mut()
                .entity_mut(cube)
                .insert(Transform::from_xyz(x, 0.0, 0.0));
            tally.frame(app).unwrap()
        });
        frames[4]
    };

    let plain = frame(&mut app, default());
    let chain = Look::halftone()
        .with(Monochrome::default())
        .with(ColorGrade::default())
        .with(Dim::default());
    assert_eq!(frame(&mut app, chain.clone()).passes, plain.passes + 1);
    // Rough paper reads its neighbours, and Sobel's is the pass before the chain.
    assert_eq!(
        frame(&mut app, chain.clone().with(Paper::default())).passes,
        plain.passes + 2
    );
    let smooth = Paper {
        roughness: 0.0,
        ..default()
    };
    assert_eq!(
        frame(&mut app, chain.clone().with(smooth)).passes,
        plain.passes + 1
    );
    // One pass shrinks the camera's own texture, and one enlarges that into it.
    let blocks = Pixelate {
        color: BlockColor::Center,
        ..default()
    };
    assert_eq!(
        frame(&mut app, Look::default().with(blocks)).passes,
        plain.passes + 2
    );
    assert_eq!(
        frame(&mut app, chain.with(Sobel::default())).passes,
        plain.passes + 2
    );

    // Bevy itself creates some, and seven more for a phase that has meshes. One more if the camera's twin
    // textures swap, which paper prevents.
    let plain = frame(&mut app, default());
    app.world_mut()
        .entity_mut(cube)
        .insert(Highlight::default());
    for name in Look::names().take_while(|&name| name != "standard") {
        let look = Look::named(name).unwrap().with(Paper::default());
        assert!(frame(&mut app, look).created <= plain.created + 7, "{name}");
    }
    assert!(frame(&mut app, default()).passes > plain.passes);
    app.world_mut().entity_mut(cube).remove::<Highlight>();
    let last = frame(&mut app, default());
    assert_eq!((last.passes, last.draws), (plain.passes, plain.draws));
    assert!(last.created <= plain.created + 7);
}

#[test]
fn an_unfiltered_mesh_that_leaves_the_view_compiles_nothing() {
    let mut studio = Studio::new();
    let hero = studio.add_unlit(Sphere::new(0.5), Vec3::X);
    studio.set(hero, Unfiltered);
    studio.style(Halftone::default());
    studio.shoot();
    let known = studio.app.pipelines().pipelines().count();
    studio.set(hero, Transform::from_xyz(9.0, 0.0, 0.0));
    let picture = studio.shoot();
    assert_eq!(studio.app.pipelines().pipelines().count(), known);
    assert!(picture.points().any(|p| picture.at(p) == Vec3::ZERO));
}

#[test]
fn smooth_paper_that_is_merged_looks_as_nearly_smooth_paper_does() {
    let card = test_card(UVec2::splat(48));
    let mut studio = showing(&card);
    let [merged, alone] = [0.0, 1e-4].map(|roughness| {
        studio.style(Paper {
            roughness,
            grain: 1.0,
            ..default()
        });
        studio.shoot()
    });
    merged.assert_same("paper", &alone);
    assert!(merged.share_unlike(&card) > 0.9);
}

#[test]
fn shadows_take_no_draw_for_each_material_and_no_look_adds_64_megabytes() {
    if passes_alone("shadows_take_no_draw_for_each_material") {
        return;
    }
    let tally = Tally::start().unwrap();
    let mut app = Headless::new(|_| ()).unwrap();
    let target = RenderTarget::from(app.target(uvec2(960, 540)).unwrap());
    let world = app.world_mut();
    let camera = world
        .spawn((
            Camera3d::default(),
            target,
            Transform::from_xyz(0.0, 0.0, 90.0),
        ))
        .id();
    let sun = world.spawn(DirectionalLight::default()).id();
    let mesh = Mesh3d(world.add_asset(Cuboid::default()));
    for index in 0..12 {
        let material =
            MeshMaterial3d::<StandardMaterial>(world.add_asset(Color::hsl(index as f32, 1.0, 0.5)));
        world.spawn((
            mesh.clone(),
            material,
            Transform::from_xyz(index as f32, 0.0, 0.0),
        ));
    }
    let frame = |app: &mut Headless, look: Look| {
        app.world_mut().entity_mut(camera).insert(Stylize(look));
        // Bevy keeps an unused texture for three frames.
        app.settle().unwrap();
        app.settle().unwrap();
        (tally.frame(app).unwrap().draws, tally.texture_bytes())
    };

    let (_, plain) = frame(&mut app, default());
    for name in ["comic", "technical", "blueprint"] {
        let (_, bytes) = frame(&mut app, Look::named(name).unwrap());
        // A quarter of the pixels of 1920×1080, and a megabyte for paper.
        assert!(bytes - plain < 16_500_000, "{name}: {}", bytes - plain);
    }
    let (unshadowed, _) = frame(&mut app, Look::toon());
    app.world_mut()
        .get_mut::<DirectionalLight>(sun)
        .unwrap()
        .shadow_maps_enabled = true;
    let added = frame(&mut app, Look::toon()).0 - unshadowed;
    assert!((1..=4).contains(&added), "{added} draws for four cascades");
}
