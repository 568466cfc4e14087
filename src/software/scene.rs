//! `SoftwareScene`, the public entry point of the software renderer.

use bevy::{
    camera::Exposure,
    image::ToExtents,
    prelude::*,
    render::render_resource::{TextureDimension::D2, TextureFormat::Rgba8UnormSrgb},
};

use super::{
    lighting::{Light, Lighting, SoftwareMode},
    object::Object,
    raster::Raster,
    texture::encode,
    vertices::pose,
    view::{SoftwareError, View},
    wireframe,
};

/// Meshes, lights and a camera, to be drawn into an `Image` or an SVG with no GPU, driver or app.
///
/// It has no shadows, fog, normal maps, mip levels or tonemapping.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// let (mesh, material) = (Mesh::from(Torus::default()), StandardMaterial::default());
/// let eye = Transform::from_xyz(0.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
/// let thumbnail = SoftwareScene::new(eye, Projection::default())
///     .add_mesh(&mesh, &material, None, Transform::IDENTITY)
///     .add_directional_light(&DirectionalLight::default(), eye)
///     .render(&SoftwareMode::Phong(Phong::default()), UVec2::new(128, 128))?;
/// # Ok::<(), bevy_stylize::SoftwareError>(())
/// ```
pub struct SoftwareScene<'a> {
    /// What shows where there is nothing. Default transparent.
    pub background: Color,
    /// The ambient light, in the units of Bevy's: its colour × brightness. Default black.
    pub ambient: LinearRgba,
    /// As on a camera. Default Bevy's.
    pub exposure: Exposure,
    /// Takes four samples for each pixel, except in a wireframe. Default false.
    pub anti_alias: bool,
    pub(super) eye: GlobalTransform,
    pub(super) projection: Projection,
    lights: Vec<Light>,
    pub(super) objects: Vec<Object<'a>>,
}

impl<'a> SoftwareScene<'a> {
    /// An empty scene, seen from `eye`.
    pub fn new(eye: impl Into<GlobalTransform>, projection: Projection) -> Self {
        Self {
            background: Color::NONE,
            ambient: LinearRgba::BLACK,
            exposure: default(),
            anti_alias: false,
            eye: eye.into(),
            projection,
            lights: Vec::new(),
            objects: Vec::new(),
        }
    }

    /// Adds a mesh. `texture` is the image of the material's `base_color_texture`.
    pub fn add_mesh(
        &mut self,
        mesh: &'a Mesh,
        material: &'a StandardMaterial,
        texture: Option<&'a Image>,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        let object = Object::new(mesh, material, texture, place.into());
        self.objects.push(object);
        self
    }

    /// Adds a sun, which shines the way that `place` faces.
    pub fn add_directional_light(
        &mut self,
        light: &DirectionalLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        self.lights.push(Light::sun(light, place.into()));
        self
    }

    /// Adds a lamp.
    pub fn add_point_light(
        &mut self,
        light: &PointLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        let lamp = Light::lamp(light.color, light.intensity, light.range, place.into());
        self.lights.push(lamp);
        self
    }

    /// Adds a lamp that shines the way that `place` faces.
    pub fn add_spot_light(
        &mut self,
        light: &SpotLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        self.lights.push(Light::spot(light, place.into()));
        self
    }

    /// Draws the scene on all cores. The image is sRGB, with its colours multiplied by alpha, as
    /// a camera's is.
    ///
    /// # Errors
    ///
    /// If a side of `size` is 0 or over 16384.
    pub fn render(&self, mode: &SoftwareMode, size: UVec2) -> Result<Image, SoftwareError> {
        let view = View::new(self.eye, &self.projection, size)?;
        let objects = self.objects.iter().filter(|it| it.has_material);
        let objects = Vec::from_iter(objects.filter_map(|it| pose(it, &view)));
        let background = self.background.to_linear().to_vec4();
        let background = background.with_w(1.0) * background.w;

        let pixels = if let SoftwareMode::Wireframe(color) = mode {
            let color = color.with_alpha(1.0).to_srgba().to_u8_array();
            let mut pixels = vec![encode(background); size.x as usize * size.y as usize];
            for posed in &objects {
                wireframe::draw(posed, color, size, &mut pixels);
            }
            pixels
        } else {
            let lighting = Lighting::new(mode, &self.lights, self.ambient, self.exposure, &view);
            let samples = if self.anti_alias { 2 } else { 1 };
            Raster::new(&objects, lighting.as_ref(), &view, samples).draw(background)
        };
        let (size, bytes) = (size.to_extents(), pixels.into_flattened());
        Ok(Image::new(size, D2, bytes, Rgba8UnormSrgb, default()))
    }
}
