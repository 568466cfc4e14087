//! Pipeline specialization for styled materials: runs the source material's, then swaps in the model's shaders.

use core::{
    any::Any,
    hash::{BuildHasher, Hash, Hasher},
};
use std::sync::Arc;

use bevy::{
    material::{
        MaterialProperties,
        key::{ErasedMaterialKey, ErasedMaterialPipelineKey, ErasedMeshPipelineKey},
        labels::ShaderLabel,
        specialize::UserSpecializeFn,
    },
    mesh::MeshVertexBufferLayoutRef,
    pbr::{MATERIAL_BIND_GROUP_INDEX, MeshPipelineKey, PrepassFragmentShader, base_specialize},
    platform::hash::FixedHasher,
    prelude::*,
    render::render_resource::*,
    shader::ShaderDefVal,
};

use crate::{
    render::{
        display::{HIGHEST, KEEPING, MARKING},
        engine::{
            draw::{
                MOVES_VERTICES, OUTLINE_DISCARDS, Passes, READS_DEPTH, STANDARD_SURFACE,
                StyledPasses,
            },
            slabs::Layout,
        },
    },
    shading::{
        model::ModelType,
        modifier::{Hook, ModifierType, PHYSICAL},
    },
};

/// The inputs to pipeline specialization for one version of a styled material.
pub(super) struct Program {
    pub source_key: ErasedMaterialKey,
    pub layout: Arc<Layout>,
    /// Whether this version forces alpha blending, because it reads depth or replaces transmission.
    pub is_blended: bool,
    pub model: Option<ModelProgram>,
}

pub(super) struct ModelProgram {
    pub of_type: Arc<ModelType>,
    /// Replaces the source material's vertex shader.
    pub vertex: Option<Handle<Shader>>,
    pub moves_vertices: bool,
    pub reads_depth: bool,
    pub modifiers: Vec<(Arc<ModifierType>, u32)>,
    /// `None` keeps the source material's custom fragment shader, which calls the model's `shade`.
    pub fragment: Option<Handle<Shader>>,
    pub defs: Vec<&'static str>,
    pub numbers: Vec<(&'static str, u32)>,
    pub has_outline: bool,
}

#[derive(Clone)]
struct Key {
    programs: Arc<[Program]>,
    source_specialize: Option<UserSpecializeFn>,
    /// The prepass fragment shader taken out of the properties, for the prepass pipelines that have a fragment stage.
    prepass: Option<Handle<Shader>>,
    /// A hash of all the programs. Bevy batches by the first version's pipeline, so its key must cover the others too.
    fingerprint: u64,
    version: usize,
    is_outline: bool,
}

impl Key {
    fn identity(&self) -> impl Hash + PartialEq {
        (self.fingerprint, self.version, self.is_outline)
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// Changes a copy of a source material's properties so that Bevy specializes its pipelines from `programs`.
pub(super) fn use_programs(
    properties: &mut MaterialProperties,
    programs: Arc<[Program]>,
    is_solid: bool,
) {
    // Bevy batches the shadow draws of non-bindless materials only if they have no prepass fragment shader. An
    // opaque material needs that shader only for normals, so it is removed here and restored in `specialize`.
    let prepass = (properties.shaders.iter()).position(|it| it.0 == PrepassFragmentShader.intern());
    let prepass = (prepass.filter(|_| is_solid)).map(|it| properties.shaders.remove(it).1);
    let mut hasher = FixedHasher.build_hasher();
    is_solid.hash(&mut hasher);
    for it in &*programs {
        let model = it.model.as_ref().map(|it| {
            let modifiers = Vec::from_iter(it.modifiers.iter().map(|it| (it.0.number, it.1)));
            let flags = (it.has_outline, it.reads_depth);
            (it.of_type.number, &it.defs, &it.numbers, modifiers, flags)
        });
        (&it.source_key, it.is_blended, model).hash(&mut hasher);
    }
    if programs.len() > 1 || programs[0].has_outline() {
        properties.base_specialize = Some(queue_all);
    }
    properties.material_key = ErasedMaterialKey::new(Key {
        programs,
        prepass,
        source_specialize: properties.user_specialize.replace(specialize),
        fingerprint: hasher.finish(),
        version: 0,
        is_outline: false,
    });
}

impl Program {
    fn has_outline(&self) -> bool {
        self.model.as_ref().is_some_and(|it| it.has_outline)
    }
}

/// Replaces Bevy's `base_specialize`, to queue the pipelines of every version and outline along with the first.
fn queue_all(
    world: &mut World,
    outer: ErasedMaterialPipelineKey,
    mesh: &MeshVertexBufferLayoutRef,
    properties: &Arc<MaterialProperties>,
) -> Result<CachedRenderPipelineId, SpecializedMeshPipelineError> {
    let first = base_specialize(world, outer.clone(), mesh, properties)?;
    if world.resource::<StyledPasses>().0.contains_key(&first) {
        return Ok(first);
    }
    let (key, mut all) = (outer.material_key.to_key::<Key>(), Vec::new());
    for (version, program) in key.programs.iter().enumerate() {
        let mut bits: MeshPipelineKey = outer.mesh_key.downcast();
        if program.is_blended {
            bits -= MeshPipelineKey::BLEND_RESERVED_BITS
                | MeshPipelineKey::MAY_DISCARD
                | MeshPipelineKey::READS_VIEW_TRANSMISSION_TEXTURE;
            bits |= MeshPipelineKey::BLEND_ALPHA;
        }
        let mut queue = |is_outline| {
            let (mut own, mut outer) = (key.clone(), outer.clone());
            (own.version, own.is_outline) = (version, is_outline);
            outer.mesh_key = ErasedMeshPipelineKey::new(bits);
            outer.material_key = ErasedMaterialKey::new(own);
            base_specialize(world, outer, mesh, properties)
        };
        let has_outline = program.has_outline() && bits.primitive_topology().is_triangles();
        all.push(Passes {
            surface: queue(false)?,
            outline: has_outline.then(|| queue(true)).transpose()?,
        });
    }
    world.resource_mut::<StyledPasses>().0.insert(first, all);
    Ok(first)
}

fn specialize(
    pipeline: &dyn Any,
    descriptor: &mut RenderPipelineDescriptor,
    mesh: &MeshVertexBufferLayoutRef,
    mut outer: ErasedMaterialPipelineKey,
) -> Result<(), SpecializedMeshPipelineError> {
    let key: Key = outer.material_key.to_key();
    let program = &key.programs[key.version];
    if let Some(specialize) = key.source_specialize {
        outer.material_key = program.source_key.clone();
        specialize(pipeline, descriptor, mesh, outer)?;
    }
    if !(descriptor.vertex.shader_defs).contains(&"PREPASS_PIPELINE".into()) {
        descriptor.layout[MATERIAL_BIND_GROUP_INDEX] = program.layout.descriptor.clone();
        (program.model.iter()).for_each(|model| model.apply(descriptor, key.is_outline));
    } else if let Some((fragment, own)) = descriptor.fragment.as_mut().zip(key.prepass) {
        fragment.shader = own;
    }
    Ok(())
}

impl ModelProgram {
    fn apply(&self, descriptor: &mut RenderPipelineDescriptor, is_outline: bool) {
        let Some(fragment) = &mut descriptor.fragment else {
            return;
        };
        let defs = &mut fragment.shader_defs;
        // The prepass stores normals in 10 bits, which shows as ragged band edges.
        defs.retain(|def| *def != "LOAD_PREPASS_NORMALS".into());
        if let Some(own) = &self.fragment {
            fragment.shader = own.clone();
            defs.push(STANDARD_SURFACE.into());
        }
        // `with_emission` replaces Bevy's in-shader tonemapping, or marks the pixel for an HDR camera's pass.
        let is_hdr = !defs.contains(&"TONEMAP_IN_SHADER".into());
        let is_physical = self.defs.contains(&PHYSICAL);
        defs.retain(|def| is_physical || *def != "TONEMAP_IN_SHADER".into());
        defs.extend(is_hdr.then(|| "HDR".into()));
        if self.reads_depth {
            defs.retain(|def| *def != "OIT_ENABLED".into());
            defs.push(READS_DEPTH.into());
            for target in fragment.targets.iter_mut().flatten() {
                target.blend = Some(BlendState::ALPHA_BLENDING);
            }
            // The mesh is drawn early, before the lines. Writing depth makes its second draw, in Bevy's
            // transparent pass, fail the depth test.
            if let Some(depth) = &mut descriptor.depth_stencil {
                depth.depth_write_enabled = Some(true);
                depth.depth_compare = Some(CompareFunction::Greater);
            }
        }
        let blend = (fragment.targets.iter_mut().flatten()).find_map(|it| it.blend.as_mut());
        if blend.is_some() || defs.contains(&"OIT_ENABLED".into()) {
            defs.push("BLENDS".into());
        }
        if let Some(blend) = blend.filter(|it| is_hdr && it.alpha == BlendComponent::OVER) {
            let has_fog = defs.contains(&"DISTANCE_FOG".into());
            let is_painted = (self.modifiers.iter()).any(|it| it.0.hooks.contains(&Hook::Color));
            blend.alpha = match is_physical {
                true if is_painted => HIGHEST,
                true => BlendComponent::OVER,
                false if has_fog => KEEPING,
                false => MARKING,
            };
        }
        defs.push("HAS_MODEL".into());
        defs.push(format!("MODEL_{}", self.of_type.number).into());
        defs.extend(self.defs.iter().map(|&name| name.into()));
        defs.extend((self.numbers.iter()).map(|&(name, it)| ShaderDefVal::UInt(name.into(), it)));
        defs.extend(self.defs_of_modifiers());
        if is_outline {
            let culled = &mut descriptor.primitive.cull_mode;
            *culled = culled.map(|it| match it {
                Face::Back => Face::Front,
                Face::Front => Face::Back,
            });
            defs.push("OUTLINE".into());
            // With no face culling, the shader discards the front faces: only it knows whether the mesh is mirrored.
            defs.extend(culled.is_none().then(|| OUTLINE_DISCARDS.into()));
            descriptor.label = Some("material_outline".into());
        }
        let hull = is_outline.then_some(&self.of_type.shader);
        if let Some(own) = hull.or(self.vertex.as_ref()) {
            descriptor.vertex.shader = own.clone();
            // Sort Bevy's defs before `HAS_MODEL`, so that passes which draw the mesh with no model can split them off.
            let bevys = core::mem::replace(&mut descriptor.vertex.shader_defs, defs.clone());
            let place = |def: &ShaderDefVal| (!bevys.contains(def), *def != "HAS_MODEL".into());
            descriptor.vertex.shader_defs.sort_by_key(place);
        }
        (self.of_type.specialize)(descriptor);
        (self.modifiers.iter()).for_each(|it| (it.0.specialize)(descriptor));
    }

    fn defs_of_modifiers(&self) -> impl Iterator<Item = ShaderDefVal> {
        let all = self.modifiers.iter();
        let shades = all.clone().any(|it| it.0.hooks.contains(&Hook::Sunlight));
        let flags = [
            ("MODIFIED", !self.modifiers.is_empty()),
            ("MODIFIES_SUNLIGHT", shades),
            (MOVES_VERTICES, self.moves_vertices),
        ];
        let flags = flags.into_iter().filter(|it| it.1).map(|it| it.0.into());
        flags.chain(all.map(|(it, first)| ShaderDefVal::UInt(it.def(), *first)))
    }
}
