//! What the plugin costs the CPU as a world grows.

use bevy::{
    camera::RenderTarget,
    mesh::{
        VertexAttributeValues,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};
use bevy_stylize::prelude::*;

use crate::{
    common::{Fallible, headless::Headless},
    race::{median, time_cpu},
};

const SOURCES: usize = 20;

/// Tetrahedra, all in view of a camera whose picture is tiny.
struct Crowd {
    app: Headless,
    camera: Entity,
}

impl Crowd {
    fn new(app: Headless, count: usize, look: Option<Look>) -> Fallible<Self> {
        Self::with_joints(app, count, look, 0)
    }

    /// Each mesh has so many joints of its own.
    fn with_joints(
        mut app: Headless,
        count: usize,
        look: Option<Look>,
        joints: u16,
    ) -> Fallible<Self> {
        let target = RenderTarget::from(app.target(UVec2::splat(64))?);
        let world = app.world_mut();
        let eye = Transform::from_xyz(0.0, 0.0, 130.0);
        let camera = world
            .spawn((Camera3d::default(), target, eye, Msaa::Off))
            .id();
        if let Some(look) = look {
            world.entity_mut(camera).insert(Stylize(look));
        }
        world.spawn(DirectionalLight::default());
        let mesh = Mesh3d(world.add_asset(shape(joints)));
        let inverse_bindposes: Handle<SkinnedMeshInverseBindposes> =
            world.add_asset(vec![Mat4::IDENTITY; joints.into()]);
        let columns = count.isqrt().max(100);
        let spacing = 100.0 / columns as f32;
        let sources: [Handle<StandardMaterial>; SOURCES] =
            std::array::from_fn(|index| world.add_asset(Color::hsl(index as f32 * 18.0, 0.6, 0.5)));
        for (index, source) in sources.iter().cycle().take(count).enumerate() {
            let cell = vec2((index % columns) as f32, (index / columns) as f32);
            let place = Transform::from_translation((cell * spacing - 50.0).extend(0.0));
            let skin = (joints > 0).then(|| SkinnedMesh {
                inverse_bindposes: inverse_bindposes.clone(),
                joints: (0..joints).map(|_| world.spawn(place).id()).collect(),
            });
            let mut entity = world.spawn((mesh.clone(), MeshMaterial3d(source.clone()), place));
            if let Some(skin) = skin {
                entity.insert(skin);
            }
        }
        app.settle()?;
        Ok(Self { app, camera })
    }

    /// In milliseconds.
    fn time_frame(&mut self) -> Fallible<f64> {
        time_cpu(&mut self.app)
    }

    fn restyle(&mut self, look: Look) {
        self.app
            .world_mut()
            .entity_mut(self.camera)
            .insert(Stylize(look));
    }
}

fn shape(joints: u16) -> Mesh {
    let mut mesh = Mesh::from(Tetrahedron::default());
    if joints > 0 {
        let count = mesh.count_vertices();
        let indices = (0..count as u16).map(|vertex| [vertex % joints, 0, 0, 0]);
        let indices = VertexAttributeValues::Uint16x4(indices.collect());
        mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_INDEX, indices);
        mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, vec![Vec4::X; count]);
    }
    mesh
}

pub fn run() -> Fallible {
    growth()?;
    restyling()
}

fn outlined(look: Look) -> Look {
    Look {
        outline: Some(default()),
        ..look
    }
}

fn growth() -> Fallible {
    const ROUNDS: usize = 15;
    println!(
        "\nAn idle frame against one with a tenth of the meshes: CPU time, median of {ROUNDS}"
    );
    for (name, count, look, joints) in [
        ("toon", 100_000, Look::toon(), 0),
        ("comic", 100_000, Look::comic(), 0),
        ("skinned and outlined", 1_000, outlined(Look::toon()), 12),
    ] {
        let crowd =
            |count| Crowd::with_joints(Headless::new(|_| ())?, count, Some(look.clone()), joints);
        let mut cases = [(crowd(count / 10)?, vec![]), (crowd(count)?, vec![])];
        for _ in 0..ROUNDS {
            for (crowd, times) in &mut cases {
                crowd.time_frame()?;
                times.push(crowd.time_frame()?);
            }
        }
        let [few, many] = cases.map(|(_, times)| median(times));
        println!(
            "  {count:>6} {name:<22}{many:>7.1} ms{:>7.1} times",
            many / few
        );
    }
    Ok(())
}

fn restyling() -> Fallible {
    const ROUNDS: usize = 9;
    println!(
        "\nThe frame that gives every mesh another model and outlines: CPU time, median of {ROUNDS}"
    );
    let mut cases = Vec::new();
    for count in [1_000, 10_000] {
        let crowd = Crowd::new(Headless::new(|_| ())?, count, Some(outlined(Look::toon())))?;
        cases.push((count, crowd, vec![], vec![]));
    }
    for _ in 0..ROUNDS {
        for (_, crowd, totals, extras) in &mut cases {
            crowd.restyle(Look::phong());
            crowd.app.settle()?;
            let idle = crowd.time_frame()?;
            crowd.restyle(outlined(Look::toon()));
            let total = crowd.time_frame()?;
            totals.push(total);
            extras.push(total - idle);
            crowd.app.settle()?;
        }
    }
    let mut previous = None;
    for (count, crowd, totals, extras) in cases {
        let (total, extra) = (median(totals), median(extras));
        let materials = crowd.app.styled_materials();
        println!(
            "  {count:>6} meshes{total:>7.1} ms, {extra:.1} more than idle; {materials} styled materials for {SOURCES} sources"
        );
        if let Some((last_total, last_extra)) = previous.replace((total, extra)) {
            println!(
                "  ten times the meshes: {:.1} times the frame, {:.1} times the extra",
                total / last_total,
                extra / last_extra
            );
        }
    }
    Ok(())
}
