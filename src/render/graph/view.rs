//! The per-camera data that techniques use to plan their passes.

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
    /// The camera's main-world entity.
    pub camera: Entity,
    /// The view's key in Bevy's render phases.
    pub id: RetainedViewEntity,
    pub needs: Needs,
    pub is_2d: bool,
    pub is_hdr: bool,
    pub is_mirrored: bool,
    /// Whether the target's alpha is never used, so that shaders may have written any value to it.
    pub is_opaque: bool,
    pub format: TextureFormat,
    pub space: CompositingSpace,
    pub samples: u32,
    pub can_read_samples: bool,
    /// The longest side that a texture may have.
    pub largest_texture: u32,
    /// The size of the camera's textures, which other viewports share.
    pub size: UVec2,
    /// The origin and the size.
    pub viewport: UVec4,
    /// Smaller than the viewport under a `MainPassResolutionOverride`.
    pub main_pass_size: UVec2,
    /// The viewport of the final image. It differs from `viewport` if the scene has a [`Canvas`].
    pub shown: UVec4,
    pub has_canvas: bool,
    /// The origin and size of the main-pass area that maps to `shown`.
    pub drawn: Vec4,
    /// Physical pixels of the final image per logical pixel.
    pub scale_factor: f32,
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub fog: Fogs,
    /// The world-space direction towards the brightest directional light on the camera's render layers.
    pub sun: Vec3,
    /// That light's strength after exposure, where 1 shows white as white. `None` if there is no such light.
    pub sunlight: Option<f32>,
    pub seconds: f64,
    /// The textures of the camera's own prepasses, if the game has enabled them.
    pub prepass_normals: Option<Texture>,
    pub prepass_depth: Option<Texture>,
}

impl View {
    /// Main-pass pixels per pixel of the final image.
    pub fn resolution(&self) -> f32 {
        self.drawn.w / self.shown.w as f32
    }

    /// Main-pass pixels per logical pixel.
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

    /// The texture that effects write the final image to.
    pub fn output(&self) -> Texture {
        match self.has_canvas {
            true => Texture::SHOWN,
            false => Texture::PICTURE,
        }
    }

    /// The largest world-space size of a main-pass pixel within a sphere.
    pub fn pixel_size(&self, center: Vec3, radius: f32) -> f32 {
        let w = self.clip_from_view.row(3);
        let seen = self.view_from_world * center.extend(1.0);
        let height = self.clip_from_view.y_axis.y.abs() * self.main_pass_size.y as f32;
        2.0 * (w.dot(seen) + radius * w.z.abs()) / height
    }

    /// Returns a test of whether a sphere intersects the visible rectangle of the near plane.
    pub fn cuts(&self) -> impl Fn(Vec3, f32) -> bool {
        let view_from_clip = self.clip_from_view.inverse();
        let [a, b] = [-1.0, 1.0].map(|it| view_from_clip.project_point3(vec3(it, it, 1.0)));
        move |center, radius| {
            let seen = self.view_from_world.transform_point3(center);
            seen.distance(seen.max(a.min(b)).min(a.max(b))) < radius
        }
    }
}

/// Creates an empty graph for each camera, unless its viewport is empty, which Vulkan does not allow.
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
        // The same measure as in `brightest_sun` in `modifier.wgsl`, so that sky and land agree on the hour.
        let peak =
            |sun: &ExtractedDirectionalLight| sun.color.to_vec3().max_element() * sun.illuminance;
        let brightest = (seen.map(|(sun, _)| sun)).max_by(|a, b| peak(a).total_cmp(&peak(b)));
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
            // Later cameras are blended over the first, and on WebGL2 the HTML canvas is blended over its page.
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
            sunlight: brightest.map(|sun| peak(sun) * camera.exposure / PI),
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
