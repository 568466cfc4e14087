//! What a camera's effects will draw this frame, as plain data.

use bevy::{
    prelude::*,
    render::{
        render_asset::RenderAssets,
        render_resource::{encase::internal::WriteInto, *},
        texture::GpuImage,
        view::ExtractedView,
    },
};

use super::marks::Marks;
use crate::render::{
    camera_needs::Layer,
    graph::{Graph, Texture},
    resolution::Resolution,
    resources::{flat_view, uniform_bytes},
};

/// The format of the textures that pass between effects. They hold sRGB-encoded colour with premultiplied alpha.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// The shader that loads the input of a per-pixel colour pass.
const LOAD: &str = "embedded://bevy_stylize/post/stack/load.wgsl";
const LOAD_BINDING: u32 = 16;

/// Which of its camera's textures an effect reads. A 2D camera has only the picture. On WebGL2, reading depth or
/// normals replaces MSAA with FXAA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    /// The picture alone.
    Picture,
    /// [`Plan::depth`] too.
    Depth,
    /// [`Plan::normals`] too.
    DepthAndNormals,
}

/// A type-erased `PostEffect`, as extracted to the render world.
pub(super) struct Effect {
    pub settings: Box<dyn Reflect>,
    pub shader: Handle<Shader>,
    pub bends: bool,
    pub accepts_merged_steps: bool,
    pub order: i32,
    pub reads: Reads,
    pub layers: Vec<Layer>,
    pub resolution: Resolution,
    /// Below 1 while a look fades in or out.
    pub strength: f32,
    pub plan: fn(&dyn Reflect, &mut Plan, Texture) -> Texture,
}

/// One shader function within a pass, with its uniform and input textures.
#[derive(Default, PartialEq)]
pub(super) struct Step {
    pub shader: Handle<Shader>,
    pub entry_point: &'static str,
    pub first_binding: u32,
    pub uniform: Vec<u8>,
    pub inputs: Vec<Texture>,
}

/// One render pass: a fullscreen fragment shader, or an instanced draw of marks.
pub(super) struct Pass {
    /// An entry point, then the functions that recolour its result. Empty once merged into a later pass.
    pub steps: Vec<Step>,
    pub output: Texture,
    pub marks: Option<Marks>,
    /// Whether later per-pixel steps can be merged onto the end of this pass.
    pub accepts_merged_steps: bool,
}

impl Pass {
    /// The label that Bevy's diagnostics and the panel show.
    pub fn name(&self) -> String {
        let steps = (self.steps.iter()).filter(|it| it.first_binding != LOAD_BINDING);
        let names = steps.map(|step| {
            let file = (step.shader.path()).and_then(|path| path.path().file_stem()?.to_str());
            format!("{}_{}", file.unwrap_or("effect"), step.entry_point)
        });
        Vec::from_iter(names).join(" + ")
    }

    pub fn inputs(&self) -> impl Iterator<Item = Texture> {
        (self.steps.iter()).flat_map(|step| step.inputs.iter().copied())
    }
}

/// The passes that one camera will draw in this frame.
pub struct Plan<'a> {
    pub(super) effects: &'a [Effect],
    /// The camera's view.
    pub view: &'a ExtractedView,
    /// The effect that is being planned.
    pub(super) effect: &'a Effect,
    pub(super) passes: Vec<Pass>,
    /// Passes that are compiled, but not drawn.
    pub(super) precompiled: Vec<Pass>,
    /// Textures that a slider can switch between. Merging across them would compile a shader during the drag.
    pub(super) pinned: Vec<Texture>,
    /// Whether an effect has called [`Self::either`], and whether that inverts its answer, to
    /// precompile the other case.
    pub(super) has_choice: bool,
    pub(super) inverts_choice: bool,
    pub(super) picture_format: TextureFormat,
    /// The picture before any filter.
    pub scene: Texture,
    /// After a distortion: each pixel's source position, as a UV of the viewport.
    pub(super) origins: Option<Texture>,
    /// A mask of the pixels that show an `Unfiltered` mesh, if one is in view.
    pub unfiltered: Option<Texture>,
    /// How far to move the camera for this frame, in world space.
    pub camera_shift: Vec3,
    pub(super) graph: &'a mut Graph,
    images: &'a RenderAssets<GpuImage>,
    assets: &'a AssetServer,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        effects: &'a [Effect],
        view: &'a ExtractedView,
        graph: &'a mut Graph,
        images: &'a RenderAssets<GpuImage>,
        assets: &'a AssetServer,
    ) -> Option<Self> {
        Some(Self {
            effects,
            view,
            effect: effects.first()?,
            passes: Vec::new(),
            precompiled: Vec::new(),
            pinned: Vec::new(),
            has_choice: false,
            inverts_choice: false,
            picture_format: PICTURE_FORMAT,
            scene: Texture::PICTURE,
            origins: None,
            unfiltered: None,
            camera_shift: Vec3::ZERO,
            graph,
            images,
            assets,
        })
    }

    /// Returns the settings of another effect on the same camera.
    pub fn get<E: Reflect>(&self) -> Option<&'a E> {
        self.effects
            .iter()
            .find_map(|it| it.settings.downcast_ref())
    }

    /// The picture's size in physical pixels.
    pub fn size(&self) -> UVec2 {
        self.graph.view.shown.zw()
    }

    /// The size of a texture with one texel for each square of `step` pixels.
    pub fn reduced_size(&self, step: u32) -> UVec2 {
        self.graph.view.reduced_size(step)
    }

    /// Converts a length from logical to physical pixels.
    pub fn pixels(&self, logical: f32) -> f32 {
        logical * self.graph.view.scale_factor
    }

    /// Converts a length from logical to physical pixels, rounded and clamped from 1 to `max`.
    pub fn whole_pixels(&self, logical: u32, max: u32) -> u32 {
        (self.pixels(logical as f32).round() as u32).clamp(1, max)
    }

    /// One logical pixel as a whole number of physical ones.
    pub fn unit(&self) -> u32 {
        self.whole_pixels(1, 8)
    }

    /// Plans passes that a slider can switch off, and returns `input` while they are off. The passes are compiled
    /// either way, so that dragging the slider never waits for a shader.
    pub fn only_if(
        &mut self,
        is_on: bool,
        input: Texture,
        passes: impl FnOnce(&mut Self) -> Texture,
    ) -> Texture {
        let planned = self.passes.len();
        let output = passes(self);
        self.pinned.push(input);
        if is_on {
            self.pinned.push(output);
            return output;
        }
        self.precompiled.extend(self.passes.drain(planned..));
        input
    }

    /// Returns `answer`, for a slider that changes which passes merge. The camera's effects are also planned and
    /// precompiled with the opposite answer. Only one effect on a camera can use this.
    pub fn either(&mut self, answer: bool) -> bool {
        self.has_choice = true;
        answer != self.inverts_choice
    }

    /// Returns an image asset as a texture, with its size, once it has loaded. `field` names the image in warnings.
    pub fn image(&mut self, image: &Handle<Image>, field: &str) -> Option<(Texture, UVec2)> {
        let image = self.images.get(image)?;
        let size = uvec2(image.texture.width(), image.texture.height());
        let view = flat_view(image).inspect_err(|why| warn_once!("{field} is ignored: {why}"));
        Some((self.graph.given(view.ok()?), size))
    }

    /// Begins a fullscreen pass that runs `entry_point` of the effect's shader.
    ///
    /// In bind group 0, `uniform` is at binding 0, and the input textures follow. For WebGL2, the uniform's size in the
    /// shader must be a multiple of 16 bytes.
    pub fn pass(
        &mut self,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        let step = Step {
            shader: self.effect.shader.clone(),
            entry_point,
            uniform: uniform_bytes(uniform),
            ..default()
        };
        let pass = Pass {
            steps: vec![step],
            output: Texture::PICTURE,
            marks: None,
            accepts_merged_steps: self.effect.accepts_merged_steps,
        };
        PassBuilder {
            plan: self,
            pass,
            is_constant: false,
        }
    }

    /// Like `pass`, for a shader at another asset path, which must stay loaded. The entry point takes only the
    /// position, as with [`PostEffect::TAKES_POSITION_ONLY`](crate::effect::PostEffect::TAKES_POSITION_ONLY).
    pub fn pass_of(
        &mut self,
        shader: &'static str,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        let mut new = self.pass(entry_point, uniform);
        new.pass.steps[0].shader = new.plan.assets.load(shader);
        new.pass.accepts_merged_steps = true;
        new
    }
}

/// Builds a pass: bind its inputs, then finish it by choosing its render target.
#[must_use]
pub struct PassBuilder<'p, 'a> {
    plan: &'p mut Plan<'a>,
    pass: Pass,
    is_constant: bool,
}

impl PassBuilder<'_, '_> {
    /// Binds `input` as a `texture_2d`, at the next binding.
    pub fn read(mut self, input: Texture) -> Self {
        self.pass.steps[0].inputs.push(input);
        self
    }

    /// Binds each input at the next binding, in order.
    pub fn read_all(self, inputs: impl IntoIterator<Item = Texture>) -> Self {
        inputs.into_iter().fold(self, Self::read)
    }

    /// Puts the uniform at binding `first` instead of 0, with the input textures after it. Steps merge into one pass
    /// only if their first bindings differ. Use a multiple of 16, from 256 on.
    pub fn bindings_from(mut self, first: u32) -> Self {
        self.pass.steps[0].first_binding = first;
        self
    }

    /// Draws instanced, alpha-blended marks instead of a fullscreen triangle.
    pub fn marks(mut self, marks: Marks) -> Self {
        (self.pass.marks, self.pass.accepts_merged_steps) = (Some(marks), false);
        self
    }

    /// Draws the pass once, and caches the result for as long as every frame plans it with the same uniform.
    pub fn constant(mut self) -> Self {
        (self.is_constant, self.pass.accepts_merged_steps) = (true, false);
        self
    }

    /// Gives each pixel of `picture` a new colour that depends on no other pixel. With [`Self::bindings_from`], this
    /// step needs no pass of its own: it is merged into the previous pass.
    ///
    /// Here the name given to [`Plan::pass`] is a plain function, not an entry point. A generated shader imports the
    /// file, so the file must declare its own bindings, pad with fields instead of `@size`, and have no field whose
    /// name ends in a digit.
    ///
    /// ```wgsl
    /// @group(0) @binding(256) var<uniform> remainder: vec4<f32>;
    ///
    /// fn fade(color: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    ///     return color * remainder;
    /// }
    /// ```
    pub fn recolor(mut self, picture: Texture) -> Texture {
        self.load(picture);
        let (format, graph) = (self.plan.picture_format, &self.plan.graph);
        let is_drawn = self.plan.passes.iter().any(|it| it.output == picture);
        match is_drawn && graph.format_of(picture).0 == format {
            true => {
                let size = graph.size_of(picture);
                self.write(size, format)
            }
            false => self.write_picture(),
        }
    }

    /// Like `recolor`, but writes to the camera's own texture.
    pub(super) fn recolor_to_camera(mut self, picture: Texture) {
        self.load(picture);
        self.pass.output = self.plan.graph.view.output();
        self.plan.passes.push(self.pass);
    }

    /// Renders to an image asset. Does nothing until the image is on the GPU.
    pub(super) fn write_image(mut self, image: &Handle<Image>) {
        if let Some(image) = self.plan.images.get(image) {
            self.pass.output = self.plan.graph.given_whole(&image.texture_view);
            self.plan.passes.push(self.pass);
        }
    }

    /// Renders to a texture of any size. An identical pass that is already planned is reused, so effects share work.
    pub fn write(self, size: UVec2, format: TextureFormat) -> Texture {
        let (plan, new) = (self.plan, self.pass);
        let graph = &mut *plan.graph;
        let is_like = |it: Texture| (graph.size_of(it), graph.format_of(it).0) == (size, format);
        if let Some(old) =
            (plan.passes.iter()).find(|it| it.steps == new.steps && is_like(it.output))
        {
            return old.output;
        }
        let uniforms = new.steps.iter().flat_map(|step| step.uniform.clone());
        let name = || new.name().bytes().chain(uniforms).collect();
        let output = graph.sized(size, format, self.is_constant.then(name));
        plan.passes.push(Pass { output, ..new });
        output
    }

    /// Writes a picture as large as the viewport.
    pub fn write_picture(self) -> Texture {
        let format = self.plan.picture_format;
        self.write_reduced(1, format)
    }

    /// Writes one texel for each square of `step` pixels.
    pub fn write_reduced(self, step: u32, format: TextureFormat) -> Texture {
        let size = self.plan.reduced_size(step);
        self.write(size, format)
    }

    fn load(&mut self, picture: Texture) {
        let load = Step {
            shader: self.plan.assets.load(LOAD),
            entry_point: "load",
            first_binding: LOAD_BINDING,
            uniform: uniform_bytes(&Vec4::ZERO),
            inputs: vec![picture],
        };
        self.pass.steps.insert(0, load);
        self.pass.accepts_merged_steps = true;
    }
}
