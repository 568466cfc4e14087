//! An app with a camera whose pixels are exactly what the shaders give.

use bevy::{
    camera::{ImageRenderTarget, RenderTarget, ScalingMode},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    ecs::schedule::SingleThreadedExecutor,
    prelude::*,
    render::{RenderApp, render_resource::Extent3d, settings::WgpuSettings},
};
use bevy_stylize::prelude::*;

use super::{Lamp, Picture, lamp::EXPOSURE, linear, log};
use crate::common::headless::Headless;

/// The encoded clear colour.
pub const BACKGROUND: Vec3 = vec3(0.2, 0.6, 0.4);

/// The camera is orthographic, at +Z, and sees this many units from top to bottom.
const VIEW_HEIGHT: f32 = 2.4;

pub struct Studio {
    pub app: Headless,
    pub camera: Entity,
    pub target: Handle<Image>,
}

impl Studio {
    /// 96 pixels square, with no light.
    pub fn new() -> Self {
        Self::with(UVec2::splat(96), |_| ())
    }

    pub fn sized(width: u32, height: u32) -> Self {
        Self::with(uvec2(width, height), |_| ())
    }

    pub fn with(size: UVec2, configure: impl FnOnce(&mut App)) -> Self {
        log::start();
        Self::around(Headless::new(configure).unwrap(), size)
    }

    pub fn with_gpu(size: UVec2, gpu: WgpuSettings) -> Self {
        log::start();
        Self::around(Headless::with_gpu(gpu).unwrap(), size)
    }

    /// Its assets are in `folder`, and may reload when they change.
    pub fn with_assets(
        folder: &std::path::Path,
        watch: bool,
        configure: impl FnOnce(&mut App),
    ) -> Self {
        log::start();
        let assets = AssetPlugin {
            file_path: folder.display().to_string(),
            watch_for_changes_override: Some(watch),
            ..default()
        };
        Self::around(
            Headless::with_assets(assets, configure).unwrap(),
            UVec2::splat(48),
        )
    }

    /// Its assets are the examples' own.
    pub fn with_example_assets(configure: impl FnOnce(&mut App)) -> Self {
        log::start();
        Self::around(
            Headless::with_assets(example_assets(), configure).unwrap(),
            UVec2::splat(96),
        )
    }

    pub fn around(mut app: Headless, size: UVec2) -> Self {
        run_on_this_thread(app.world_mut());
        run_on_this_thread(app.sub_app_mut(RenderApp).world_mut());
        app.insert_resource(ClearColor(Srgba::from_vec3(BACKGROUND).into()));
        let target = app.target(size).unwrap();
        let mut studio = Self {
            app,
            camera: Entity::PLACEHOLDER,
            target,
        };
        studio.camera = studio.add_camera(studio.target.clone());
        studio.ambient(0.0);
        studio
    }

    pub fn add_camera(&mut self, target: Handle<Image>) -> Entity {
        self.spawn((
            Camera3d::default(),
            RenderTarget::from(target),
            Self::orthographic(VIEW_HEIGHT),
            Transform::from_xyz(0.0, 0.0, 4.0),
            Msaa::Off,
            Tonemapping::None,
            DebandDither::Disabled,
        ))
    }

    pub fn orthographic(viewport_height: f32) -> Projection {
        Projection::from(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical { viewport_height },
            far: 100.0,
            ..OrthographicProjection::default_3d()
        })
    }

    pub fn use_perspective(&mut self) {
        self.style(Projection::default());
    }

    pub fn scale_factor(&mut self, scale_factor: f32) {
        let handle = self.target.clone();
        self.style(RenderTarget::Image(ImageRenderTarget {
            handle,
            scale_factor,
        }));
        // Bevy looks at the scale factor again only when the projection changes.
        self.get_mut::<Projection>(self.camera).set_changed();
    }

    pub fn resize(&mut self, size: UVec2) {
        let mut images = self.app.world_mut().resource_mut::<Assets<Image>>();
        images.get_mut(&self.target).unwrap().resize(Extent3d {
            width: size.x,
            height: size.y,
            ..default()
        });
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world().spawn(bundle).id()
    }

    pub fn despawn(&mut self, entity: Entity) {
        assert!(self.world().despawn(entity));
    }

    pub fn set(&mut self, entity: Entity, bundle: impl Bundle) {
        self.world().entity_mut(entity).insert(bundle);
    }

    pub fn remove<B: Bundle>(&mut self, entity: Entity) {
        self.world().entity_mut(entity).remove::<B>();
    }

    pub fn get_mut<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        entity: Entity,
    ) -> Mut<'_, C> {
        self.world().get_mut(entity).unwrap()
    }

    /// Puts `bundle` on the camera.
    pub fn style(&mut self, bundle: impl Bundle) {
        self.set(self.camera, bundle);
    }

    pub fn unstyle<B: Bundle>(&mut self) {
        self.remove::<B>(self.camera);
    }

    pub fn asset<A: Asset>(&mut self, asset: A) -> Handle<A> {
        self.world().add_asset(asset)
    }

    pub fn count<A: Asset>(&self) -> usize {
        self.app.world().resource::<Assets<A>>().len()
    }

    /// The number of each kind of asset that the plugin makes or reads.
    pub fn asset_counts(&self) -> [usize; 5] {
        [
            self.count::<Image>(),
            self.count::<Mesh>(),
            self.count::<Look>(),
            self.count::<StandardMaterial>(),
            self.app.styled_materials(),
        ]
    }

    pub fn add(&mut self, mesh: impl Into<Mesh>, material: StandardMaterial) -> Entity {
        let (mesh, material) = (self.asset(mesh.into()), self.asset(material));
        self.spawn((Mesh3d(mesh), MeshMaterial3d(material)))
    }

    /// Adds a mesh of one linear colour.
    pub fn add_plain(&mut self, mesh: impl Into<Mesh>, color: Vec3) -> Entity {
        self.add(mesh, linear(color).into())
    }

    pub fn add_unlit(&mut self, mesh: impl Into<Mesh>, color: Vec3) -> Entity {
        self.add(
            mesh,
            StandardMaterial {
                unlit: true,
                ..linear(color).into()
            },
        )
    }

    pub fn light(&mut self, lamp: Lamp) -> Entity {
        lamp.spawn(self.world(), false)
    }

    pub fn light_with_shadows(&mut self, lamp: Lamp) -> Entity {
        lamp.spawn(self.world(), true)
    }

    pub fn ambient(&mut self, light: f32) {
        self.app.insert_resource(GlobalAmbientLight {
            brightness: light / EXPOSURE,
            ..default()
        });
    }

    /// The picture once everything is ready.
    #[track_caller]
    pub fn shoot(&mut self) -> Picture {
        self.app.settle().unwrap();
        self.read(&self.target)
    }

    /// The picture of the very next frame.
    #[track_caller]
    pub fn next_frame(&mut self) -> Picture {
        self.app.frame().unwrap();
        self.read(&self.target)
    }

    #[track_caller]
    pub fn read(&self, target: &Handle<Image>) -> Picture {
        assert_eq!(log::errors(), [""; 0]);
        Picture(self.app.read(target).unwrap())
    }

    pub fn warnings(&self) -> Vec<String> {
        log::warnings()
    }

    /// The ray through a pixel's centre.
    pub fn ray(&self, pixel: IVec2) -> Ray3d {
        let (camera, place) = self.eye();
        let logical = (pixel.as_vec2() + 0.5) / camera.target_scaling_factor().unwrap();
        camera.viewport_to_world(place, logical).unwrap()
    }

    /// Where a pixel's ray meets the plane z = 0.
    pub fn on_wall(&self, pixel: IVec2) -> Vec2 {
        let ray = self.ray(pixel);
        ray.get_point(-ray.origin.z / ray.direction.z).xy()
    }

    /// The pixel that shows `point`.
    pub fn pixel_of(&self, point: Vec3) -> IVec2 {
        let (camera, place) = self.eye();
        let logical = camera.world_to_viewport(place, point).unwrap();
        (logical * camera.target_scaling_factor().unwrap()).as_ivec2()
    }

    fn eye(&self) -> (&Camera, &GlobalTransform) {
        let camera = self.app.world().entity(self.camera);
        (camera.get().unwrap(), camera.get().unwrap())
    }
}

pub fn example_assets() -> AssetPlugin {
    AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
        watch_for_changes_override: Some(false),
        ..default()
    }
}

/// Tests run side by side, and the log tells them apart by their threads.
fn run_on_this_thread(world: &mut World) {
    for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
        // A new executor would forget that extraction defers its commands.
        if schedule.label() != bevy::ecs::schedule::ScheduleLabel::intern(&ExtractSchedule) {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
    }
}
