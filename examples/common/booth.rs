//! Takes pictures of a stage or of the harbour's statue, with no window.

use bevy::{
    camera::{RenderTarget, ShadowLodOrigin},
    light::DirectionalLightShadowMap,
    math::bounding::Aabb3d,
    prelude::*,
};
use bevy_stylize::prelude::*;
use image::{Rgba, RgbaImage, imageops};

use super::{
    Fallible,
    diorama::{
        self,
        parts::{Site, turned},
    },
    figure,
    headless::Headless,
    scenery::{self, Plan, Scenery},
};

pub struct Booth {
    pub app: Headless,
    camera: Entity,
    label: Entity,
    lens: PerspectiveProjection,
}

impl Booth {
    pub fn new(configure: impl FnOnce(&mut App)) -> Fallible<Self> {
        Self::showing(Scenery::Harbour, configure)
    }

    pub fn showing(stage: Scenery, configure: impl FnOnce(&mut App)) -> Fallible<Self> {
        let app = Headless::new(|app| configure(app.add_plugins(scenery::plugin)))?;
        let mut booth = Self::lit(app, stage.plan());
        stage.spawn(booth.app.world_mut());
        Ok(booth)
    }

    /// Daylight, for a few things round the origin.
    pub fn empty(eye: Vec3, target: Vec3) -> Fallible<Self> {
        let bounds = Aabb3d::new(target, Vec3::splat(2.0));
        Ok(Self::lit(
            Headless::new(|_| ())?,
            Plan::daylit(bounds, eye, target),
        ))
    }

    /// The harbour's statue alone, for an upright picture.
    pub fn statue() -> Fallible<Self> {
        let (middle, eye) = (vec3(0.0, 1.3, 0.0), vec3(0.0, 2.1, 3.7));
        let bounds = Aabb3d::new(middle, vec3(0.7, 1.3, 0.7));
        let mut booth = Self::lit(Headless::new(|_| ())?, Plan::daylit(bounds, eye, middle));
        let mut site = Site::new(booth.app.world_mut(), "Statue");
        diorama::statue::spawn(&mut site, turned(0.0, 0.0, 0.0, 0.35));
        // Lower than over the harbour, so that the highlight lies on the fish's side.
        let world = booth.app.world_mut();
        let mut suns = world.query_filtered::<&mut Transform, With<DirectionalLight>>();
        for mut sun in suns.iter_mut(world) {
            sun.look_to(vec3(0.45, -0.5, -0.75), Vec3::Y);
        }
        Ok(booth)
    }

    /// The figure alone, through a long lens. Returns its root and its sun too.
    pub fn figure() -> Fallible<(Self, Entity, Entity)> {
        let mut app = Headless::new(|_| ())?;
        let (root, _) = figure::spawn(app.world_mut());
        let sun = app.world_mut().spawn(figure::sun()).id();
        let mut booth = Self::around(app);
        booth.lens.fov = 0.4;
        Ok((booth, root, sun))
    }

    fn lit(app: Headless, plan: Plan) -> Self {
        let mut booth = Self::around(app);
        let world = booth.app.world_mut();
        world.insert_resource(ClearColor(diorama::SKY));
        world.insert_resource(DirectionalLightShadowMap { size: 4096 });
        plan.set_up(world, booth.camera);
        booth
    }

    fn around(mut app: Headless) -> Self {
        app.cluster_lights_on_cpu();
        let world = app.world_mut();
        let camera = world
            .spawn((Name::new("Camera"), Camera3d::default(), ShadowLodOrigin))
            .id();
        let label = world
            .spawn((
                TextFont::from_font_size(15.0),
                BackgroundColor(Color::BLACK),
                UiTargetCamera(camera),
            ))
            .id();
        Self {
            app,
            camera,
            label,
            lens: default(),
        }
    }

    pub fn camera(&mut self) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(self.camera)
    }

    pub fn aim(&mut self, eye: Vec3, target: Vec3) {
        let place = Transform::from_translation(eye).looking_at(target, Vec3::Y);
        self.camera().insert(place);
    }

    /// `label` goes in the top left corner, unless it is empty.
    pub fn shoot(&mut self, look: Look, label: &str, size: UVec2) -> Fallible<RgbaImage> {
        let target = self.app.target(size)?;
        let world = self.app.world_mut();
        // Bevy looks at the target's size again only when the projection changes.
        world.entity_mut(self.camera).insert((
            RenderTarget::from(target.clone()),
            Projection::from(self.lens.clone()),
            Stylize(look),
        ));
        let display = if label.is_empty() {
            Display::None
        } else {
            Display::Flex
        };
        let corner = Node {
            display,
            padding: UiRect::axes(px(8), px(3)),
            align_self: AlignSelf::Start,
            ..default()
        };
        world
            .entity_mut(self.label)
            .insert((corner, Text::new(label)));
        self.app.settle()?;
        self.app.read(&target)
    }

    /// The frame after a picture that [`Self::shoot`] has taken.
    pub fn next_frame(&mut self) -> Fallible<RgbaImage> {
        self.app.frame()?;
        let target = self
            .app
            .world()
            .get(self.camera)
            .and_then(RenderTarget::as_image);
        self.app
            .read(target.ok_or("no picture has been taken yet")?)
    }
}

/// Lays pictures of one size out in rows.
pub fn sheet(tiles: &[RgbaImage], columns: u32) -> RgbaImage {
    let (width, height) = tiles.first().map_or((0, 0), RgbaImage::dimensions);
    let rows = (tiles.len() as u32).div_ceil(columns);
    let mut sheet = RgbaImage::from_pixel(columns * width, rows * height, Rgba([255; 4]));
    for (index, tile) in (0..).zip(tiles) {
        imageops::replace(
            &mut sheet,
            tile,
            (index % columns * width).into(),
            (index / columns * height).into(),
        );
    }
    sheet
}
