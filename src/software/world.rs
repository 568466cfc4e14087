//! Fills a scene from a Bevy world.

use std::sync::LazyLock;

use bevy::{
    camera::visibility::RenderLayers,
    mesh::{
        morph::MeshMorphWeights,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::{error::SoftwareError, scene::SoftwareScene};

impl<'a> SoftwareScene<'a> {
    /// What `camera` sees: every visible light, and every visible mesh in the pose that the last
    /// update left it in. A mesh with no `StandardMaterial` shows only in line art. The camera's
    /// background, ambient light, exposure and `Msaa` carry over.
    ///
    /// # Errors
    ///
    /// If `camera` has no `Projection` or no `GlobalTransform`.
    pub fn from_world(world: &'a World, camera: Entity) -> Result<Self, SoftwareError> {
        let found = world.get_entity(camera).ok();
        let found = found.and_then(|camera| {
            Some((
                camera,
                camera.get::<GlobalTransform>()?,
                camera.get::<Projection>()?,
            ))
        });
        let (camera, eye, projection) =
            found.ok_or(SoftwareError::NotACamera { entity: camera })?;
        let mut scene = Self::new(*eye, projection.clone());
        scene.background = match camera.get::<Camera>().map(|camera| camera.clear_color) {
            Some(ClearColorConfig::Custom(color)) => color,
            Some(ClearColorConfig::None) => Color::NONE,
            _ => world
                .get_resource::<ClearColor>()
                .map_or(Color::NONE, |color| color.0),
        };
        let own = camera
            .get::<AmbientLight>()
            .map(|light| (light.color, light.brightness));
        let ambient = own.or(world
            .get_resource::<GlobalAmbientLight>()
            .map(|light| (light.color, light.brightness)));
        scene.ambient = ambient.map_or(LinearRgba::BLACK, |(color, brightness)| {
            color.to_linear() * brightness
        });
        scene.exposure = camera.get().copied().unwrap_or_default();
        scene.anti_alias = camera.get::<Msaa>().is_some_and(|&msaa| msaa != Msaa::Off);

        let layers = camera.get::<RenderLayers>().unwrap_or_default();
        let Some(mut placed) = world.try_query::<(EntityRef, &GlobalTransform)>() else {
            return Ok(scene);
        };
        for (entity, &place) in placed.iter(world) {
            let is_visible = entity
                .get::<InheritedVisibility>()
                .is_none_or(|visibility| visibility.get());
            if !is_visible
                || !entity
                    .get::<RenderLayers>()
                    .unwrap_or_default()
                    .intersects(layers)
            {
                continue;
            }
            if let Some(light) = entity.get() {
                scene.add_directional_light(light, place);
            }
            if let Some(light) = entity.get() {
                scene.add_point_light(light, place);
            }
            if let Some(light) = entity.get() {
                scene.add_spot_light(light, place);
            }
            scene.add_entity(world, entity, place);
        }
        Ok(scene)
    }

    fn add_entity(
        &mut self,
        world: &'a World,
        entity: EntityRef<'a>,
        place: GlobalTransform,
    ) -> Option<()> {
        let mesh = asset(world, &entity.get::<Mesh3d>()?.0)?;
        static PLAIN: LazyLock<StandardMaterial> = LazyLock::new(default);
        let slot = entity.get::<MeshMaterial3d<StandardMaterial>>();
        let material = slot.map_or(Some(&*PLAIN), |slot| asset(world, &slot.0))?;
        let texture = material
            .base_color_texture
            .as_ref()
            .and_then(|texture| asset(world, texture));
        let object = self
            .add_mesh(mesh, material, texture, place)
            .objects
            .last_mut()?;
        object.name = entity.get().map(Name::as_str);
        object.has_material = slot.is_some();
        object.joints = entity
            .get()
            .and_then(|skin| joints(world, skin))
            .unwrap_or_default();
        object.morph_weights = match entity.get()? {
            MeshMorphWeights::Value { weights } => weights,
            MeshMorphWeights::Reference(owner) => world.get::<MorphWeights>(*owner)?.weights(),
        };
        Some(())
    }
}

fn asset<'a, A: Asset>(world: &'a World, handle: &Handle<A>) -> Option<&'a A> {
    world.get_resource::<Assets<A>>()?.get(handle)
}

fn joints(world: &World, skin: &SkinnedMesh) -> Option<Vec<Mat4>> {
    let bindposes: &SkinnedMeshInverseBindposes = asset(world, &skin.inverse_bindposes)?;
    let joints = skin.joints.iter().zip(bindposes.iter());
    joints
        .map(|(&joint, &bindpose)| {
            Some(world.get::<GlobalTransform>(joint)?.to_matrix() * bindpose)
        })
        .collect()
}
