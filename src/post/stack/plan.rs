//! What a camera's effects will draw this frame, as plain data.

use bevy::{
    camera::CompositingSpace,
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
    camera_needs::Layers,
    resources::{flat_view, uniform_bytes},
};

/// Pictures pass between effects as encoded colour, multiplied by alpha.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// The first step of a pass that only recolours.
const LOAD: &str = "embedded://bevy_stylize/post/stack/load.wgsl";
const LOAD_BINDING: u32 = 16;

/// What an effect needs of its camera. A 2D camera has only the picture. On WebGL2, anything but the picture switches MSAA off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    /// The picture alone.
    Picture,
    /// [`Plan::depth`] too.
    Depth,
    /// [`Plan::normals`] too, for which the camera gets a `NormalPrepass`.
    DepthAndNormals,
}

/// One camera's effects.
pub(super) struct Stack {
    /// In physical pixels of the camera's texture.
    pub viewport: URect,
    /// Whether that is all of the texture.
    pub fills_target: bool,
    /// Whether the camera is 2D, and so has no depth.
    pub is_2d: bool,
    /// What its texture holds.
    pub space: CompositingSpace,
    pub scale_factor: f32,
    /// The size at which the main pass draws, which an upscaler makes smaller.
    pub depth_size: UVec2,
    /// Whether it has a prepass whose normals can be trusted.
    pub has_normals: bool,
    /// Less than an effect reads, if that came too late in the frame to ask.
    pub readable: Reads,
    pub effects: Vec<Effect>,
}

/// A `PostEffect` of any type.
pub(super) struct Effect {
    pub settings: Box<dyn Reflect>,
    pub shader: Handle<Shader>,
    pub bends: bool,
    pub can_lead: bool,
    pub order: (i32, usize),
    pub reads: Reads,
    /// Below 1 while a look fades in or out.
    pub strength: f32,
    pub plan: fn(&dyn Reflect, &mut Plan, Texture) -> Texture,
}

/// What a pass reads or has written, in one frame's [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texture(pub(super) Source);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    /// The camera's own texture, which other viewports share.
    Camera,
    /// The camera's too. With MSAA, a shader that reads one has `MULTISAMPLED` defined.
    Depth,
    Normals,
    /// The one with this index in [`Plan::external`].
    External(usize),
    /// The result of the pass with this index.
    Pass {
        index: usize,
        size: UVec2,
        format: TextureFormat,
    },
}

/// A function of a shader, and what it reads.
#[derive(PartialEq)]
pub(super) struct Step {
    pub shader: Handle<Shader>,
    pub entry_point: &'static str,
    pub first_binding: u32,
    pub uniform: Vec<u8>,
    pub inputs: Vec<Source>,
}

impl Step {
    pub fn is_load(&self) -> bool {
        self.first_binding == LOAD_BINDING
    }
}

/// One fragment shader, run on every pixel of its output or on marks that it places.
pub(super) struct Pass {
    /// An entry point, and then functions that recolour its result. With none, it has been merged
    /// into a later pass.
    pub steps: Vec<Step>,
    pub output: Source,
    pub marks: Option<Marks>,
    /// Its result never changes, so it is drawn once and kept for as long as it is asked for.
    pub is_constant: bool,
    /// Whether later steps can run at its end.
    pub can_lead: bool,
}

impl Pass {
    pub fn inputs(&self) -> impl Iterator<Item = Source> {
        self.steps
            .iter()
            .flat_map(|step| step.inputs.iter().copied())
    }
}

/// The passes that one camera will draw in this frame.
pub struct Plan<'a> {
    pub(super) stack: &'a Stack,
    /// The camera's view.
    pub view: &'a ExtractedView,
    /// The one that is being planned.
    pub(super) effect: &'a Effect,
    pub(super) passes: Vec<Pass>,
    /// Passes that are compiled, but not drawn.
    pub(super) precompiled: Vec<Pass>,
    /// The results that a slider can switch between. Merging them would compile a shader as it moves.
    pub(super) pinned: Vec<Source>,
    /// Whether an effect has asked [`Self::either`], and whether that is to give the wrong answer.
    pub(super) has_choice: bool,
    pub(super) is_contrary: bool,
    /// Textures that no pass draws.
    pub(super) external: Vec<TextureView>,
    pub(super) picture_format: TextureFormat,
    /// The picture before any filter.
    pub scene: Texture,
    /// If the picture is bent: where each pixel comes from, as a share of the viewport.
    pub(super) origins: Option<Texture>,
    /// Where the picture shows an `Unfiltered` mesh, if one is in view.
    pub unfiltered: Option<Texture>,
    /// How far to move the camera for this frame, in world space.
    pub camera_shift: Vec3,
    entity: Entity,
    layers: &'a Layers,
    images: &'a RenderAssets<GpuImage>,
    assets: &'a AssetServer,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        stack: &'a Stack,
        (entity, view): (Entity, &'a ExtractedView),
        layers: &'a Layers,
        images: &'a RenderAssets<GpuImage>,
        assets: &'a AssetServer,
    ) -> Option<Self> {
        Some(Self {
            stack,
            view,
            effect: stack.effects.first()?,
            passes: Vec::new(),
            precompiled: Vec::new(),
            pinned: Vec::new(),
            has_choice: false,
            is_contrary: false,
            external: Vec::new(),
            picture_format: PICTURE_FORMAT,
            scene: Texture(Source::Camera),
            origins: None,
            unfiltered: None,
            camera_shift: Vec3::ZERO,
            entity,
            layers,
            images,
            assets,
        })
    }

    /// Another effect of the same camera.
    pub fn get<E: Reflect>(&self) -> Option<&'a E> {
        (self.stack.effects.iter()).find_map(|effect| effect.settings.downcast_ref())
    }

    /// The picture's size in physical pixels.
    pub fn size(&self) -> UVec2 {
        self.stack.viewport.size()
    }

    /// The size of a texture with one texel for each square of `step` pixels.
    pub fn reduced_size(&self, step: u32) -> UVec2 {
        self.size().map(|pixels| pixels.div_ceil(step.max(1)))
    }

    /// A length in logical pixels as physical ones.
    pub fn pixels(&self, logical: f32) -> f32 {
        logical * self.stack.scale_factor
    }

    /// A length in logical pixels as a whole number of physical ones, from 1 to `max`.
    pub fn whole_pixels(&self, logical: u32, max: u32) -> u32 {
        (self.pixels(logical as f32).round() as u32).clamp(1, max)
    }

    /// One logical pixel as a whole number of physical ones.
    pub fn unit(&self) -> u32 {
        self.whole_pixels(1, 8)
    }

    /// Plans passes that a slider can switch off, which leaves `input` as it is. They are compiled
    /// either way, so that dragging the slider never waits for a shader.
    pub fn only_if(
        &mut self,
        is_on: bool,
        input: Texture,
        passes: impl FnOnce(&mut Self) -> Texture,
    ) -> Texture {
        let planned = self.passes.len();
        let output = passes(self);
        self.pinned
            .extend([input.0].into_iter().chain(is_on.then_some(output.0)));
        if is_on {
            return output;
        }
        self.precompiled.extend(self.passes.drain(planned..));
        input
    }

    /// For a slider that changes which passes merge. The camera's effects are then planned for the
    /// other answer too, and compiled. Only one effect can ask.
    pub fn either(&mut self, answer: bool) -> bool {
        self.has_choice = true;
        answer != self.is_contrary
    }

    fn import(&mut self, view: &TextureView) -> Texture {
        let known = self.external.iter().position(|it| it.id() == view.id());
        Texture(Source::External(known.unwrap_or_else(|| {
            self.external.push(view.clone());
            self.external.len() - 1
        })))
    }

    /// What meshes were drawn into under this name, in this frame.
    pub fn layer(&mut self, name: &'static str) -> Option<Texture> {
        Some(self.import(self.layers.get(&(self.entity, name))?))
    }

    /// A user's image and its size, once it has loaded. `field` names it in a warning.
    pub fn image(&mut self, image: &Handle<Image>, field: &str) -> Option<(Texture, UVec2)> {
        let image = self.images.get(image)?;
        let size = uvec2(image.texture.width(), image.texture.height());
        let view = flat_view(image).inspect_err(|why| warn_once!("{field} is ignored: {why}"));
        Some((self.import(view.ok()?), size))
    }

    /// Begins a pass of the effect's shader, which runs on every pixel of its output.
    ///
    /// In group 0, `uniform` is at binding 0, and what the pass reads follows. For WebGL2, the
    /// uniform's size in the shader must be a multiple of 16 bytes.
    pub fn pass(
        &mut self,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        self.begin(
            (self.effect.shader.clone(), self.effect.can_lead),
            entry_point,
            uniform,
        )
    }

    /// The same, of the shader at another asset path, which must stay loaded. Its entry point takes the
    /// position and nothing else, as under [`PostEffect::TAKES_POSITION_ONLY`](super::PostEffect::TAKES_POSITION_ONLY).
    pub fn pass_of(
        &mut self,
        shader: &'static str,
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        self.begin((self.assets.load(shader), true), entry_point, uniform)
    }

    fn begin(
        &mut self,
        (shader, can_lead): (Handle<Shader>, bool),
        entry_point: &'static str,
        uniform: &(impl ShaderType + WriteInto),
    ) -> PassBuilder<'_, 'a> {
        let step = Step {
            shader,
            entry_point,
            first_binding: 0,
            uniform: uniform_bytes(uniform),
            inputs: Vec::new(),
        };
        PassBuilder {
            plan: self,
            step,
            source: None,
            marks: None,
            is_constant: false,
            can_lead,
        }
    }
}

/// A pass that has yet to say what it writes.
#[must_use]
pub struct PassBuilder<'p, 'a> {
    plan: &'p mut Plan<'a>,
    step: Step,
    /// What it recolours.
    source: Option<Source>,
    marks: Option<Marks>,
    is_constant: bool,
    can_lead: bool,
}

impl<'p, 'a> PassBuilder<'p, 'a> {
    /// Binds `input` as a `texture_2d`, at the next binding.
    pub fn read(mut self, input: Texture) -> Self {
        self.step.inputs.push(input.0);
        self
    }

    /// Says that the shader's uniform is at this binding and not at 0, and that what it reads follows.
    /// Steps share a pass only if these differ. Take a multiple of 16, from 256 on.
    pub fn bindings_from(mut self, first: u32) -> Self {
        self.step.first_binding = first;
        self
    }

    /// Draws marks over each other, in place of every pixel once.
    pub fn marks(mut self, marks: Marks) -> Self {
        self.marks = Some(marks);
        self
    }

    /// Draws it once, and keeps the result for as long as every frame plans it with the same uniform.
    pub fn constant(mut self) -> Self {
        self.is_constant = true;
        self
    }

    /// Gives each pixel of `picture` a new colour from its old one alone. With
    /// [`Self::bindings_from`], that costs no pass of its own: it runs at the end of the one before.
    ///
    /// Here the name that [`Plan::pass`] took is that of a plain function, and no entry point. Its
    /// file is imported, so that must declare its own bindings, pad with fields and not with
    /// `@size`, and have no field whose name ends in a digit.
    ///
    /// ```wgsl
    /// @group(0) @binding(256) var<uniform> remainder: vec4<f32>;
    ///
    /// fn fade(color: vec4<f32>, position: vec2<f32>) -> vec4<f32> {
    ///     return color * remainder;
    /// }
    /// ```
    pub fn recolor(mut self, picture: Texture) -> Texture {
        self.source = Some(picture.0);
        match picture.0 {
            Source::Pass { size, format, .. } if format == self.plan.picture_format => {
                self.write(size, format)
            }
            _ => self.write_picture(),
        }
    }

    /// The same, into the camera's own texture.
    pub(super) fn recolor_to_camera(mut self, picture: Texture) {
        self.source = Some(picture.0);
        let (plan, pass) = self.finish(Source::Camera);
        plan.passes.push(pass);
    }

    /// Writes a texture of any size. A pass that is planned already is not planned again, which is how effects share work.
    pub fn write(self, size: UVec2, format: TextureFormat) -> Texture {
        let output = |index| Source::Pass {
            index,
            size,
            format,
        };
        let last = output(self.plan.passes.len());
        let (plan, new) = self.finish(last);
        let same = (plan.passes.iter().enumerate())
            .position(|(index, old)| old.output == output(index) && old.steps == new.steps);
        plan.passes.extend(same.is_none().then_some(new));
        Texture(same.map_or(last, output))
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

    fn finish(self, output: Source) -> (&'p mut Plan<'a>, Pass) {
        let load = self.source.map(|source| Step {
            shader: self.plan.assets.load(LOAD),
            entry_point: "load",
            first_binding: LOAD_BINDING,
            uniform: uniform_bytes(&Vec4::ZERO),
            inputs: vec![source],
        });
        let pass = Pass {
            can_lead: load.is_some() || self.can_lead && self.marks.is_none() && !self.is_constant,
            steps: load.into_iter().chain([self.step]).collect(),
            output,
            marks: self.marks,
            is_constant: self.is_constant,
        };
        (self.plan, pass)
    }
}
