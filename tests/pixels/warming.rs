//! Compiling ahead of time, and what a switch waits for.

use std::time::Duration;

use bevy::{
    camera::visibility::NoFrustumCulling, core_pipeline::tonemapping::Tonemapping,
    render::render_resource::AsBindGroup, time::TimeUpdateStrategy,
};

use crate::harness::*;

fn lit(mut studio: Studio) -> Studio {
    studio.light_with_shadows(Lamp::sun(1.0, 1.0, 1.0));
    studio.add_plain(meshes::sphere(), vec3(0.7, 0.3, 0.2));
    studio
}

#[test]
fn after_warming_up_no_switch_or_fade_compiles_anything() {
    let mut studio = lit(Studio::new());
    let step = TimeUpdateStrategy::ManualDuration(Duration::from_millis(50));
    studio.app.insert_resource(step);
    // Of another kind, and far out of view.
    let tinted =
        meshes::square(1.0).with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![[1.0; 4]; 4]);
    let far = studio.add_plain(tinted, Vec3::ONE);
    studio.set(far, Transform::from_xyz(500.0, 0.0, 0.0));
    studio.style(Stylize(Look::gooch()));
    let before = studio.shoot();

    let looks = [
        Look::comic(),
        Look::oil(),
        Look::pencil(),
        Look::pixel_art(),
    ];
    studio.style(WarmLooks(looks.to_vec()));
    let is_busy = |app: &App| app.world().resource::<NprProgress>().is_busy();
    assert!(is_busy(&studio.app));
    log::take_waits();
    (studio.app.wait_for("the looks", |app| Ok(!is_busy(app)))).unwrap();
    assert_eq!(log::take_waits(), [""; 0]);
    studio
        .next_frame()
        .assert_same("its own look again", &before);
    assert!(
        !studio
            .app
            .world()
            .entity(studio.camera)
            .contains::<WarmLooks>()
    );
    assert!(
        !studio
            .app
            .world()
            .entity(far)
            .contains::<NoFrustumCulling>()
    );

    studio.despawn(far);
    let tinted =
        meshes::square(1.0).with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![[1.0; 4]; 4]);
    studio.add_plain(tinted, Vec3::ONE);
    let compiled = studio.app.pipelines().pipelines().count();
    for milliseconds in [0, 400] {
        for look in &looks {
            studio.style((
                Stylize(look.clone()),
                LookFade(Duration::from_millis(milliseconds)),
            ));
            (0..10).for_each(|_| _ = studio.next_frame());
            let new = studio.app.pipelines().pipelines().skip(compiled);
            let new = Vec::from_iter(new.map(|it| &it.descriptor));
            assert!(
                new.is_empty(),
                "{:?}, {milliseconds} ms: {new:?}",
                look.name()
            );
            assert!(!is_busy(&studio.app));
        }
    }
    studio.style(Stylize(Look::watercolor()));
    studio.next_frame();
    assert!(studio.app.pipelines().pipelines().count() > compiled);
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn an_empty_list_waits_for_the_cameras_first_whole_picture() {
    for look in [Look::comic(), Look::oil()] {
        let mut studio = lit(Studio::new());
        studio.style((Stylize(look), WarmLooks::default()));
        studio
            .app
            .wait_for("the look", |app| {
                Ok(!app.world().resource::<NprProgress>().is_busy())
            })
            .unwrap();
        let first = studio.read(&studio.target);
        first.assert_same("the first picture", &studio.shoot());
        assert!(first.center().x > first.center().y, "the sphere is red");
    }
}

#[test]
fn warming_what_draws_nothing_says_so_and_ends() {
    let mut studio = Studio::new();
    studio.spawn((Name::new("Rig"), WarmLooks(vec![Look::comic()])));
    studio.shoot();
    assert!(
        matches!(&studio.warnings()[..], [one] if one.contains("Rig") && one.contains("active camera"))
    );
}

#[test]
fn a_switch_waits_for_its_own_pipelines_alone_or_for_none() {
    #[derive(Asset, TypePath, AsBindGroup, Clone)]
    struct Foreign {}
    impl Material for Foreign {
        fn specialize(
            _: &bevy::pbr::MaterialPipeline,
            descriptor: &mut bevy::render::render_resource::RenderPipelineDescriptor,
            _: &bevy::mesh::MeshVertexBufferLayoutRef,
            _: bevy::pbr::MaterialPipelineKey<Self>,
        ) -> Result<(), bevy::render::render_resource::SpecializedMeshPipelineError> {
            descriptor.label = Some("foreign".into());
            Ok(())
        }
    }
    let mut studio = lit(Studio::with(UVec2::splat(32), |app| {
        app.add_plugins(MaterialPlugin::<Foreign>::default());
    }));
    studio.style(Tonemapping::None);
    let (mesh, material) = (studio.asset(meshes::square(1.0)), studio.asset(Foreign {}));
    studio.shoot();
    log::take_waits();

    studio.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
    let known = studio.app.pipelines().pipelines().count();
    studio.style(Stylize(Look::toon().with(Sobel::default())));
    studio.next_frame();
    let new = studio.app.pipelines().pipelines().skip(known);
    assert!(
        new.map(|it| format!("{:?}", it.descriptor))
            .any(|it| it.contains("\"foreign\""))
    );
    let waits = log::take_waits().join("\n");
    assert!(
        waits.contains("merged effects")
            && waits.contains("opaque_mesh")
            && !waits.contains("foreign"),
        "{waits}"
    );

    // Another tonemapper is the switch's doing, whatever the material.
    let tonemapping = Some(Tonemapping::Reinhard);
    studio.style(Stylize(Look {
        tonemapping,
        ..default()
    }));
    studio.next_frame();
    assert!(log::take_waits().join("\n").contains("foreign"));

    studio.app.insert_resource(ShaderWait::Never);
    studio.style(Stylize(Look::oil().with(Shading::from(Phong::default()))));
    studio.shoot();
    assert_eq!(log::take_waits(), [""; 0]);
}
