//! What passes need to know of their camera.

use core::f32::consts::PI;

use bevy::{
    camera::{CompositingSpace, MainPassResolutionOverride, visibility::RenderLayers},
    core_pipeline::prepass::{DepthPrepass, NormalPrepass},
    pbr::ExtractedDirectionalLight,
    prelude::*,
    render::{
        camera::ExtractedCamera,
        render_resource::TextureFormat,
        renderer::RenderDevice,
        sync_world::MainEntity,
        view::{ExtractedView, RetainedViewEntity},
    },
};

use super::{Graph, Graphs, Texture};
use crate::render::{
    camera_needs::{CameraNeeds, Needs},
    engine::canvas::Canvas,
    fog::Fogs,
    msaa::can_read_samples,
};

/// Where light is taken to come from if there is no sun, in view space.
const OVER_THE_SHOULDER: Vec3 = vec3(-1.0, 1.0, 0.5);

#[derive(Clone, Copy)]
pub(crate) struct View {
    /// In the main world.
    pub camera: Entity,
    /// What Bevy's render phases know it by.
    pub id: RetainedViewEntity,
    pub needs: Needs,
    pub is_2d: bool,
    pub is_hdr: bool,
    pub is_mirrored: bool,
    /// Whether the picture's alpha is never looked at, so that shaders may have left any.
    pub is_opaque: bool,
    pub format: TextureFormat,
    pub space: CompositingSpace,
    pub samples: u32,
    pub can_read_samples: bool,
    /// The longest side that a texture may have.
    pub largest_texture: u32,
    /// Of the camera's textures, which other viewports share.
    pub size: UVec2,
    /// The corner and the size.
    pub viewport: UVec4,
    /// Less than the viewport where the main pass is drawn small, to be scaled up.
    pub main_pass_size: UVec2,
    /// The viewport in which the picture is shown. It differs if the scene has a [`Canvas`].
    pub shown: UVec4,
    pub has_canvas: bool,
    /// The corner and the size of what the main pass draws of that picture.
    pub drawn: Vec4,
    /// Physical pixels of the picture to a logical one.
    pub scale_factor: f32,
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub fog: Fogs,
    /// Towards the brightest sun that it sees.
    pub sun: Vec3,
    /// Its strength after exposure, where 1 shows white as white. `None` if there is no sun.
    pub sunlight: Option<f32>,
    pub seconds: f64,
    /// What the game's own prepass leaves, if it has one.
    pub prepass_normals: Option<Texture>,
    pub prepass_depth: Option<Texture>,
}

impl View {
    /// Pixels of the main pass to one of the picture.
    pub fn resolution(&self) -> f32 {
        self.drawn.w / self.shown.w as f32
    }

    /// Pixels of the main pass to a logical one.
    pub fn main_pass_scale(&self) -> f32 {
        self.resolution() * self.scale_factor
    }

    pub fn fills_target(&self) -> bool {
        self.viewport.zw() == self.size
    }

    /// The size of a texture with one texel for each square of `step` pixels of the picture.
    pub fn reduced_size(&self, step: u32) -> UVec2 {
        (self.shown.zw()).map(|pixels| pixels.div_ceil(step.max(1)))
    }

    /// Where effects leave the picture.
    pub fn output(&self) -> Texture {
        match self.has_canvas {
            true => Texture::SHOWN,
            false => Texture::PICTURE,
        }
    }

    /// The largest size in the world that a pixel of the main pass has within a ball.
    pub fn pixel_size(&self, center: Vec3, radius: f32) -> f32 {
        let w = self.clip_from_view.row(3);
        let seen = self.view_from_world * center.extend(1.0);
        let height = self.clip_from_view.y_axis.y.abs() * self.main_pass_size.y as f32;
        2.0 * (w.dot(seen) + radius * w.z.abs()) / height
    }

    /// Whether a ball reaches the part of the near plane that is in view.
    pub fn cuts(&self) -> impl Fn(Vec3, f32) -> bool {
        let view_from_clip = self.clip_from_view.inverse();
        let [a, b] = [-1.0, 1.0].map(|it| view_from_clip.project_point3(vec3(it, it, 1.0)));
        move |center, radius| {
            let seen = self.view_from_world.transform_point3(center);
            seen.distance(seen.max(a.min(b)).min(a.max(b))) < radius
        }
    }
}

/// Gives an empty graph to each camera that has pixels: Vulkan allows no empty viewport.
pub(super) fn begin(
    views: Query<
        (
            (Entity, &MainEntity, Option<&RenderLayers>),
            (&ExtractedView, &ExtractedCamera, &Msaa, Option<&Canvas>),
            (Has<Camera2d>, Has<NormalPrepass>, Has<DepthPrepass>),
            (Option<&MainPassResolutionOverride>, Option<&DistanceFog>),
        ),
        Or<(With<Camera2d>, With<Camera3d>)>,
    >,
    suns: Query<(&ExtractedDirectionalLight, &RenderLayers)>,
    (needs, device, time): (Res<CameraNeeds>, Res<RenderDevice>, Res<Time>),
    mut graphs: ResMut<Graphs>,
) {
    graphs.clear();
    for ((entity, main, sees), (view, camera, msaa, canvas), has, (resolution, fog)) in &views {
        let (is_2d, has_normals, has_depth) = has;
        let has_pixels = |_: &_| view.viewport.zw().min_element() > 0;
        let Some(size) = camera.physical_target_size.filter(has_pixels) else {
            continue;
        };
        let (needs, can_read_samples) = (needs.get(main.id()), can_read_samples(&device));
        let sees = sees.unwrap_or_default();
        let seen = suns.iter().filter(|(_, layers)| sees.intersects(layers));
        let brightest = seen
            .map(|(sun, _)| sun)
            .max_by(|a, b| a.illuminance.total_cmp(&b.illuminance));
        let (place, way) = brightest.map_or((view.world_from_view, OVER_THE_SHOULDER), |sun| {
            (sun.transform, Vec3::Z)
        });
        let main_pass_size = resolution.map_or(view.viewport.zw(), |it| it.0);
        let main_pass = UVec4::from((view.viewport.xy(), main_pass_size)).as_vec4();
        let view = View {
            camera: main.id(),
            id: view.retained_view_entity,
            needs,
            is_2d,
            is_hdr: camera.hdr,
            is_mirrored: view.invert_culling,
            // Later cameras are blended over the first, and WebGL2's canvas over its page.
            is_opaque: needs.has_opaque_window
                && camera.sorted_camera_index_for_target == 0
                && can_read_samples,
            format: view.target_format,
            space: camera.compositing_space.unwrap_or(CompositingSpace::Linear),
            samples: msaa.samples(),
            can_read_samples,
            largest_texture: device.limits().max_texture_dimension_2d,
            size,
            viewport: view.viewport,
            main_pass_size,
            shown: canvas.map_or(view.viewport, |it| it.view.viewport),
            has_canvas: canvas.is_some(),
            drawn: canvas.map_or(main_pass, |it| it.area),
            scale_factor: needs.scale_factor.unwrap_or(1.0),
            view_from_world: view.world_from_view.affine().inverse().into(),
            clip_from_view: view.clip_from_view,
            sun: place.affine().transform_vector3(way).normalize_or_zero(),
            sunlight: brightest.map(|sun| sun.illuminance * camera.exposure / PI),
            seconds: time.elapsed_secs_f64(),
            fog: Fogs::new(fog, needs.fog, &view.world_from_view),
            // Bevy's prepass does not invert its culling, and WebGL2 cannot copy its depth.
            prepass_normals: (has_normals && !view.invert_culling).then_some(Texture::NORMALS),
            prepass_depth: (has_depth && can_read_samples).then_some(Texture::PREPASS_DEPTH),
        };
        let (layers, textures, passes, precompiled) = default();
        let graph = Graph {
            view,
            layers,
            textures,
            passes,
            precompiled,
        };
        graphs.insert(entity, graph);
    }
}
