//! Fills a scene from a Bevy world.

use std::sync::LazyLock;

use bevy::{camera::visibility::RenderLayers, mesh::morph::MeshMorphWeights, prelude::*};

use super::{object::Object, scene::SoftwareScene, view::SoftwareError};
use crate::geometry::joints_of;

impl<'a> SoftwareScene<'a> {
    /// What `camera` sees: every visible light, and every visible mesh in the pose that the last
    /// update left it in. A mesh with no `StandardMaterial` shows only in line art. The camera's
    /// background, ambient light, exposure and `Msaa` carry over.
    ///
    /// # Errors
    ///
    /// If `camera` has no `Projection` or no `GlobalTransform`.
    pub fn from_world(world: &'a World, camera: Entity) -> Result<Self, SoftwareError> {
        let (Some(&eye), Some(projection)) = (
            world.get::<GlobalTransform>(camera),
            world.get::<Projection>(camera),
        ) else {
            return Err(SoftwareError::NotACamera { entity: camera });
        };
        let (camera, mut scene) = (world.entity(camera), Self::new(eye, projection.clone()));
        scene.background = match camera.get::<Camera>().map(|camera| camera.clear_color) {
            Some(ClearColorConfig::Custom(color)) => color,
            Some(ClearColorConfig::None) => Color::NONE,
            _ => (world.get_resource()).map_or(Color::NONE, |&ClearColor(color)| color),
        };
        let global = world.get_resource::<GlobalAmbientLight>();
        scene.ambient = match (camera.get::<AmbientLight>(), global) {
            (Some(own), _) => own.color.to_linear() * own.brightness,
            (_, Some(global)) => global.color.to_linear() * global.brightness,
            _ => LinearRgba::BLACK,
        };
        scene.exposure = camera.get().copied().unwrap_or_default();
        scene.anti_alias = camera.get::<Msaa>().is_some_and(|&msaa| msaa != Msaa::Off);

        let layers = camera.get::<RenderLayers>().unwrap_or_default();
        let Some(mut placed) = world.try_query::<(EntityRef, &GlobalTransform)>() else {
            return Ok(scene);
        };
        for (entity, &place) in placed.iter(world) {
            let is_hidden = entity.get() == Some(&InheritedVisibility::HIDDEN);
            if is_hidden || !layers.intersects(entity.get().unwrap_or_default()) {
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
            scene.objects.extend(object(world, entity, place));
        }
        Ok(scene)
    }
}

fn object<'a>(world: &'a World, entity: EntityRef<'a>, at: GlobalTransform) -> Option<Object<'a>> {
    static PLAIN: LazyLock<StandardMaterial> = LazyLock::new(default);
    let mesh = asset(world, &entity.get::<Mesh3d>()?.0)?;
    let slot = entity.get::<MeshMaterial3d<StandardMaterial>>();
    let material = slot.map_or(Some(&*PLAIN), |slot| asset(world, &slot.0))?;
    let texture = (material.base_color_texture.as_ref()).and_then(|it| asset(world, it));
    Some(Object {
        name: entity.get().map(Name::as_str),
        has_material: slot.is_some(),
        joints: joints_of(world, entity.id()).unwrap_or_default(),
        morph_weights: morph_weights(world, entity).unwrap_or_default(),
        ..Object::new(mesh, material, texture, at)
    })
}

fn asset<'a, A: Asset>(world: &'a World, handle: &Handle<A>) -> Option<&'a A> {
    world.get_resource::<Assets<A>>()?.get(handle)
}

fn morph_weights<'a>(world: &'a World, entity: EntityRef<'a>) -> Option<&'a [f32]> {
    match entity.get()? {
        MeshMorphWeights::Value { weights } => Some(weights),
        MeshMorphWeights::Reference(owner) => world.get(*owner).map(MorphWeights::weights),
    }
}
