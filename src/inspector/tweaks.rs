//! Edits how one mesh's material differs from the look. The panel shows the style that the mesh
//! ends up with, and keeps only what the user changes in it.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_egui::egui::{self, Ui};

use super::{search::Search, sections, widgets};
use crate::{
    geometry::pick::mesh_at,
    lines::api::Edges,
    look::api::Look,
    settings::{self, TweakValue, registry::Context},
    style::{EDGE_COLOR, EDGE_WIDTH, Inherited, MaterialNames, StyleTweak},
};

#[derive(Default)]
pub(super) struct Tweaker {
    is_picking: bool,
    picked: Option<Picked>,
}

struct Picked {
    mesh: Entity,
    camera: Entity,
    material: Option<String>,
}

impl Tweaker {
    pub fn switch(&mut self, ui: &mut Ui) {
        let help = "Click a mesh to give its material other settings than the rest";
        ui.toggle_value(&mut self.is_picking, "Tweak one material")
            .on_hover_text(help);
    }

    /// While it is on, a click beside the panel picks a mesh. Returns one that has just been
    /// picked, and its material's name.
    pub fn pick(
        &mut self,
        ui: &mut Ui,
        world: &mut World,
        camera: Entity,
    ) -> Option<(Entity, Option<String>)> {
        self.picked
            .take_if(|it| !self.is_picking || world.get_entity(it.mesh).is_err());
        let click = ui.input(|input| {
            input
                .pointer
                .interact_pos()
                .filter(|_| input.pointer.primary_clicked())
        });
        let click = click.filter(|_| self.is_picking && !ui.ctx().is_pointer_over_egui())?;
        let scale = world.get::<Camera>(camera)?.target_scaling_factor()?;
        let mesh = mesh_at(
            world,
            camera,
            vec2(click.x, click.y) * ui.pixels_per_point() / scale,
        )?;
        let name = move |names: MaterialNames| names.of(mesh).map(String::from);
        let material: Option<String> = world.run_system_once(name).ok()?;
        self.picked = Some(Picked {
            mesh,
            camera,
            material: material.clone(),
        });
        Some((mesh, material))
    }

    /// Takes the place of the look's sections while it is on. Returns whether it is, and with that
    /// the new tweak of a mesh that has no name for the look to know it by.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        world: &World,
        look: &mut Look,
        search: &Search,
        context: Context,
    ) -> (bool, Option<(Entity, StyleTweak)>) {
        let Some(picked) = self.picked.as_ref().filter(|_| self.is_picking) else {
            if self.is_picking {
                ui.label("Click a mesh.");
            }
            return (self.is_picking, None);
        };
        let old = match &picked.material {
            Some(name) => look.material_tweaks.as_ref().and_then(|it| it.0.get(name)),
            None => world.get(picked.mesh),
        };
        let old = old.cloned().unwrap_or_default();
        let new = edit(
            ui,
            picked,
            (&untweaked(world, picked, look), look.edges.as_ref()),
            old.clone(),
            search,
            context,
        );
        let Some(name) = picked.material.clone().filter(|_| new != old) else {
            return (true, (new != old).then_some((picked.mesh, new)));
        };
        let tweaks = &mut look.material_tweaks.get_or_insert_default().0;
        tweaks.insert(name, new);
        tweaks.retain(|_, tweak| !tweak.0.is_empty());
        look.material_tweaks.take_if(|it| it.0.is_empty());
        (true, None)
    }
}

/// The parts of a look that the mesh has before any tweak.
fn untweaked(world: &World, picked: &Picked, look: &Look) -> Look {
    fn part<C: Component + Clone>(
        world: &World,
        picked: &Picked,
        of_look: &Option<C>,
    ) -> Option<C> {
        match world.get_resource::<Inherited<C>>() {
            Some(all) => all
                .untweaked(picked.mesh, picked.camera)
                .map(|it| C::clone(it)),
            None => of_look.clone(),
        }
    }
    Look {
        shading: part(world, picked, &look.shading),
        texture_filter: part(world, picked, &look.texture_filter),
        outline: part(world, picked, &look.outline),
        feature_lines: part(world, picked, &look.feature_lines),
        ..default()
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

fn edit(
    ui: &mut Ui,
    picked: &Picked,
    (plain, edges): (&Look, Option<&Edges>),
    mut tweak: StyleTweak,
    search: &Search,
    context: Context,
) -> StyleTweak {
    let mut wanted = tweaked(plain, &tweak, context);
    let mut is_cleared = false;
    ui.horizontal(|ui| {
        ui.strong(
            picked
                .material
                .clone()
                .unwrap_or(format!("Mesh {}", picked.mesh)),
        );
        let clear = egui::Button::new("Follow the look");
        is_cleared = ui.add_enabled(!tweak.0.is_empty(), clear).clicked();
        let mut has_edges = !tweak.switches_off("edges");
        if ui.checkbox(&mut has_edges, "Edges").changed() {
            tweak.0.insert("edges".into(), false.into());
            tweak.0.retain(|path, _| path != "edges" || !has_edges);
        }
    });
    if let Some(edges) = edges.filter(|_| !tweak.switches_off("edges")) {
        ui.horizontal(|ui| edit_edges(ui, edges, &mut tweak, context));
    }
    ui.weak(format!("{} changed", tweak.0.len()))
        .on_hover_text(format!("{tweak:#?}"));
    ui.separator();
    let shown = wanted.clone();
    sections::show(ui, &mut wanted, search, context);
    match is_cleared {
        true => StyleTweak::new(),
        false if wanted == shown => tweak,
        false => difference(plain, &wanted, tweak, context),
    }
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
    (tweak.0).extend((style.width != width).then(|| (EDGE_WIDTH.into(), style.width.into())));
    (tweak.0).extend((style.color != color).then(|| (EDGE_COLOR.into(), style.color.into())));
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
