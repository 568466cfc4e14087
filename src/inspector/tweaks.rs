//! Edits how one mesh's material differs from the look. The panel shows the style that the mesh
//! ends up with, and keeps only what the user changes in it.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_egui::egui::{self, Ui};

use super::{search::Search, sections::Sections, widgets};
use crate::{
    geometry::pick::mesh_at,
    lines::api::Edges,
    look::api::Look,
    settings::{self, TweakValue, registry::Context},
    style::{EDGE_COLOR, EDGE_WIDTH, Inherited, MaterialNames, MaterialTweaks, StyleTweak},
};

#[derive(Default)]
pub(super) struct Tweaker {
    /// While it is on, it takes the place of the look's sections.
    pub is_on: bool,
    picked: Option<Picked>,
    sections: Sections,
}

pub(super) struct Picked {
    mesh: Entity,
    camera: Entity,
    material: Option<String>,
}

impl Tweaker {
    pub fn switch(&mut self, ui: &mut Ui) {
        let help = "Click a mesh to give its material other settings than the rest";
        ui.toggle_value(&mut self.is_on, "Tweak one material")
            .on_hover_text(help);
    }

    /// While it is on, a click beside the panel picks a mesh. Returns one that has just been picked.
    pub fn pick(&mut self, ui: &Ui, world: &mut World, camera: Option<Entity>) -> Option<&Picked> {
        self.picked
            .take_if(|it| !self.is_on || world.get_entity(it.mesh).is_err());
        let is_clicked = ui.input(|input| input.pointer.primary_clicked());
        if !self.is_on || !is_clicked || ui.ctx().is_pointer_over_egui() {
            return None;
        }
        let (camera, click) = (camera?, ui.ctx().pointer_interact_pos()?);
        let scale = ui.pixels_per_point() / world.get::<Camera>(camera)?.target_scaling_factor()?;
        let mesh = mesh_at(world, camera, vec2(click.x, click.y) * scale)?;
        let name = move |names: MaterialNames| names.of(mesh).map(String::from);
        let material = world.run_system_once(name).ok()?;
        self.sections = default();
        Some(self.picked.insert(Picked {
            mesh,
            camera,
            material,
        }))
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        world: &mut World,
        look: &mut Look,
        search: &Search,
        context: Context,
    ) {
        let Some(picked) = &self.picked else {
            ui.label("Click a mesh.");
            return;
        };
        let old = match &picked.material {
            Some(name) => look.material_tweaks.as_ref().and_then(|it| it.0.get(name)),
            None => world.get(picked.mesh),
        };
        let old = old.cloned().unwrap_or_default();
        let plain = picked.untweaked(world, look);
        let mut new = old.clone();
        let is_cleared = picked.header(ui, look.edges.as_ref(), &mut new, context);
        let shown = tweaked(&plain, &old, context);
        let mut wanted = shown.clone();
        self.sections.chosen.clone_from(&plain);
        self.sections.show(ui, &mut wanted, search, context);
        if is_cleared {
            new = StyleTweak::new();
        } else if wanted != shown {
            new = difference(&plain, &wanted, new, context);
        }
        match &picked.material {
            _ if new == old => {}
            // It has no name for the look to know it by.
            None => _ = world.entity_mut(picked.mesh).insert(new),
            Some(name) => {
                let tweaks = &mut look.material_tweaks.get_or_insert_default().0;
                tweaks.insert(name.clone(), new);
                tweaks.retain(|_, tweak| !tweak.0.is_empty());
                look.material_tweaks.take_if(|it| it.0.is_empty());
            }
        }
    }
}

impl Picked {
    /// A tweak goes into the look that is being edited, so that must be one which the mesh has, with
    /// no tweak of that material nearer to the mesh.
    pub fn holder(&self, world: &World, edited: Option<Entity>) -> Entity {
        let has_tweak = |entity| {
            let tweaks = world.get::<MaterialTweaks>(entity);
            (tweaks.zip(self.material.as_ref())).is_some_and(|(it, name)| it.0.contains_key(name))
        };
        core::iter::successors(Some(self.mesh), |&it| world.get(it).map(ChildOf::parent))
            .find(|&it| Some(it) == edited || has_tweak(it))
            .unwrap_or(self.camera)
    }

    /// The parts of a look that the mesh has before any tweak.
    fn untweaked(&self, world: &World, look: &Look) -> Look {
        Look {
            shading: self.part(world, &look.shading),
            texture_filter: self.part(world, &look.texture_filter),
            outline: self.part(world, &look.outline),
            feature_lines: self.part(world, &look.feature_lines),
            ..default()
        }
    }

    fn part<C: Component + Clone>(&self, world: &World, of_look: &Option<C>) -> Option<C> {
        match world.get_resource::<Inherited<C>>() {
            Some(all) => all.untweaked(self.mesh, self.camera).map(|it| C::clone(it)),
            None => of_look.clone(),
        }
    }

    /// The material's name and its edges. Returns whether the whole tweak is to go.
    fn header(
        &self,
        ui: &mut Ui,
        edges: Option<&Edges>,
        tweak: &mut StyleTweak,
        context: Context,
    ) -> bool {
        let mut is_cleared = false;
        ui.horizontal(|ui| {
            let unnamed = format!("Mesh {}", self.mesh);
            ui.strong(self.material.as_ref().unwrap_or(&unnamed));
            let clear = egui::Button::new("Follow the look");
            is_cleared = ui.add_enabled(!tweak.0.is_empty(), clear).clicked();
            let mut has_edges = !tweak.switches_off("edges");
            if ui.checkbox(&mut has_edges, "Edges").changed() {
                match has_edges {
                    true => tweak.0.remove("edges"),
                    false => tweak.0.insert("edges".into(), false.into()),
                };
            }
        });
        if let Some(edges) = edges.filter(|_| !tweak.switches_off("edges")) {
            ui.horizontal(|ui| edit_edges(ui, edges, tweak, context));
        }
        ui.weak(format!("{} changed", tweak.0.len()))
            .on_hover_text(format!("{tweak:#?}"));
        ui.separator();
        is_cleared
    }
}

fn tweaked(plain: &Look, tweak: &StyleTweak, context: Context) -> Look {
    let mut look = plain.clone();
    settings::for_each_field(&mut look, |field| {
        if field.name != "edges" {
            tweak.apply(field.name, field.value, context);
        }
    });
    look
}

fn edit_edges(ui: &mut Ui, edges: &Edges, tweak: &mut StyleTweak, context: Context) {
    let mut own = Some(edges.clone());
    StyleTweak::apply(tweak, "edges", &mut own, context);
    let Some(Edges { style, .. }) = &mut own else {
        return;
    };
    let (width, color) = (style.width, style.color);
    settings::for_each_field(style, |mut field| {
        if ["color", "width"].contains(&field.name) {
            widgets::edit_value(ui, &mut field, context);
        }
    });
    if style.width != width {
        tweak.0.insert(EDGE_WIDTH.into(), style.width.into());
    }
    if style.color != color {
        tweak.0.insert(EDGE_COLOR.into(), style.color.into());
    }
}

/// The shortest tweak that makes `wanted` of `plain`.
fn difference(plain: &Look, wanted: &Look, mut tweak: StyleTweak, context: Context) -> StyleTweak {
    let wanted = wanted.parameters();
    let is_within = |path: &str, section: &str| {
        path.strip_prefix(section)
            .is_some_and(|it| it.starts_with('.'))
    };
    // An image that was made in code has no row among the parameters, for as long as it is there.
    tweak.0.retain(|path, value| {
        let is_gone =
            |(row, value): &(String, String)| row == path || value == "off" && is_within(path, row);
        path.starts_with("edges")
            || matches!(value, TweakValue::Image(_)) && !wanted.iter().any(is_gone)
    });
    // A model or a section that is switched brings parameters of its own, so each step looks again.
    loop {
        let have = tweaked(plain, &tweak, context).parameters();
        let sections = (have.iter())
            .filter(|(section, value)| {
                value == "off" && wanted.iter().any(|(path, _)| is_within(path, section))
            })
            .map(|(section, _)| (section.clone(), "on".to_owned()));
        let values = wanted.iter().filter(|row| !have.contains(row)).cloned();
        let steps = values
            .chain(sections)
            .filter(|(path, _)| !tweak.0.contains_key(path));
        match steps.min_by_key(|(path, _)| path.matches('.').count()) {
            Some((path, value)) => tweak = tweak.set(path, value),
            None => return tweak,
        }
    }
}
