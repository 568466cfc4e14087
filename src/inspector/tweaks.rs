//! Edits how a mesh, a material or a hierarchy differs from the look. The panel shows the resulting style, and stores
//! only the user's changes as a tweak.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::{
    search::Search,
    sections::Sections,
    selection::{Marker, Selection},
    widgets,
};
use crate::{
    lines::api::Edges,
    look::api::Look,
    settings::{self, TweakValue, registry::Context},
    style::{EDGE_COLOR, EDGE_WIDTH, Inherited, MaterialTweaks, StyleTweak},
};

#[derive(Default)]
pub(super) struct Tweaker {
    /// While true, the tweak editor replaces the look's sections.
    pub is_on: bool,
    picked: Option<Selection>,
    marker: Marker,
    /// Hides the highlight, which would cover a line that is being tuned.
    is_unmarked: bool,
    sections: Sections,
}

impl Tweaker {
    pub fn switch(&mut self, ui: &mut Ui) {
        let help = "Click a mesh to give it, or its material, other settings than the rest";
        ui.toggle_value(&mut self.is_on, "Tweak one mesh")
            .on_hover_text(help);
    }

    /// While the editor is on, a click outside the panel picks a mesh. Returns the selection if it is new.
    pub fn pick(
        &mut self,
        ui: &Ui,
        world: &mut World,
        camera: Option<Entity>,
    ) -> Option<&Selection> {
        let is_gone = |it: &Selection| world.get_entity([it.mesh, it.entity]).is_err();
        self.picked.take_if(|it| !self.is_on || is_gone(it));
        let marked = self.picked.as_ref().filter(|_| !self.is_unmarked);
        self.marker.show(marked, world);
        let mut new = Selection::clicked(ui, world, camera.filter(|_| self.is_on)?)?;
        new.is_by_material = self.picked.as_ref().is_some_and(|it| it.is_by_material);
        self.sections = default();
        Some(self.picked.insert(new))
    }

    pub fn hide(&mut self, world: &mut World) {
        self.marker.show(None, world);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        world: &mut World,
        look: &mut Look,
        search: &Search,
        context: Context,
    ) {
        let Some(picked) = &mut self.picked else {
            ui.label("Click a mesh.");
            return;
        };
        let earlier = picked.clone();
        picked.choose(ui, world);
        if *picked != earlier {
            self.sections = default();
        }
        ui.checkbox(&mut self.is_unmarked, "Hide its highlight");
        let old = match picked.material() {
            Some(name) => look.material_tweaks.as_ref().and_then(|it| it.0.get(name)),
            None => world.get(picked.entity),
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
        match picked.material() {
            _ if new == old => {}
            None => _ = world.entity_mut(picked.entity).insert(new),
            Some(name) => {
                let tweaks = &mut look.material_tweaks.get_or_insert_default().0;
                tweaks.insert(name.clone(), new);
                tweaks.retain(|_, tweak| !tweak.0.is_empty());
                look.material_tweaks.take_if(|it| it.0.is_empty());
            }
        }
    }
}

impl Selection {
    /// Returns the entity whose look should store the tweak. That look must apply to the mesh, and no entity nearer to
    /// the mesh may have a tweak of the same material.
    pub fn holder(&self, world: &World, edited: Option<Entity>) -> Entity {
        let has_tweak = |entity| {
            let tweaks = world.get::<MaterialTweaks>(entity);
            (tweaks.zip(self.mesh_material())).is_some_and(|(it, name)| it.0.contains_key(name))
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

    /// Shows the edge settings, and where the tweak is stored. Returns whether the user cleared the whole tweak.
    fn header(
        &self,
        ui: &mut Ui,
        edges: Option<&Edges>,
        tweak: &mut StyleTweak,
        context: Context,
    ) -> bool {
        let mut is_cleared = false;
        ui.horizontal(|ui| {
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
        ui.horizontal(|ui| {
            let place = self
                .material()
                .map_or("on the entity, not in the look file", |_| "in the look");
            ui.weak(format!("{} changed, {place}", tweak.0.len()))
                .on_hover_text(format!("{tweak:#?}"));
            if widgets::small_button(ui, "Copy", "Copy this tweak as Rust") {
                ui.ctx().copy_text(tweak.to_rust());
            }
        });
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

/// Returns the shortest tweak that turns `plain` into `wanted`.
fn difference(plain: &Look, wanted: &Look, mut tweak: StyleTweak, context: Context) -> StyleTweak {
    let wanted = wanted.parameters();
    let is_within = |path: &str, section: &str| {
        path.strip_prefix(section)
            .is_some_and(|it| it.starts_with('.'))
    };
    // An image that was made in code is not listed by `parameters`, so keep its entry until it is replaced or removed.
    tweak.0.retain(|path, value| {
        let is_gone =
            |(row, value): &(String, String)| row == path || value == "off" && is_within(path, row);
        path.starts_with("edges")
            || matches!(value, TweakValue::Image(_)) && !wanted.iter().any(is_gone)
    });
    // Switching a model or a section changes which parameters exist, so compare again after each step.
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
