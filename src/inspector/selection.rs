//! What the user has clicked, and the highlight that shows it.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_egui::egui::{Button, Ui};

use crate::{
    geometry::pick::mesh_at,
    lines::api::{HiddenHighlight, Highlight},
    style::MaterialNames,
};

#[derive(Clone, PartialEq)]
pub(super) struct Selection {
    /// The mesh that was clicked, and the name of its material.
    pub mesh: Entity,
    material: Option<String>,
    pub camera: Entity,
    /// The mesh, or an ancestor.
    pub entity: Entity,
    /// Whether every mesh with that material is selected, instead of `entity`.
    pub is_by_material: bool,
}

impl Selection {
    /// Picks the mesh under a click outside the panel.
    pub fn clicked(ui: &Ui, world: &mut World, camera: Entity) -> Option<Self> {
        let is_clicked = ui.input(|input| input.pointer.primary_clicked());
        let click = (ui.ctx().pointer_interact_pos())
            .filter(|_| is_clicked && !ui.ctx().is_pointer_over_egui())?;
        let scale = ui.pixels_per_point() / world.get::<Camera>(camera)?.target_scaling_factor()?;
        let mesh = mesh_at(world, camera, vec2(click.x, click.y) * scale)?;
        let name = move |names: MaterialNames| names.of(mesh).map(String::from);
        Some(Self {
            mesh,
            material: world.run_system_once(name).ok()?,
            camera,
            entity: mesh,
            is_by_material: false,
        })
    }

    /// The material's name, if the selection is by material.
    pub fn material(&self) -> Option<&String> {
        self.material.as_ref().filter(|_| self.is_by_material)
    }

    pub fn mesh_material(&self) -> Option<&String> {
        self.material.as_ref()
    }

    /// Shows the selection's name, and the buttons that widen it to a material or a parent.
    pub fn choose(&mut self, ui: &mut Ui, world: &World) {
        let name = world.get::<Name>(self.entity).map(ToString::to_string);
        ui.strong(match self.material() {
            Some(material) => format!("All with the material {material}"),
            None => name.unwrap_or_else(|| format!("Entity {}", self.entity)),
        });
        ui.horizontal(|ui| {
            let is_mesh = self.material().is_none() && self.entity == self.mesh;
            if ui.selectable_label(is_mesh, "This mesh").clicked() {
                (self.entity, self.is_by_material) = (self.mesh, false);
            }
            let button = Button::selectable(self.material().is_some(), "Its material");
            let button = ui.add_enabled(self.material.is_some(), button);
            if button.on_disabled_hover_text("It has no name").clicked() {
                (self.entity, self.is_by_material) = (self.mesh, true);
            }
            let parent = world.get(self.entity).map(ChildOf::parent);
            let button = Button::selectable(self.entity != self.mesh, "Its parent");
            if ui.add_enabled(parent.is_some(), button).clicked() {
                (self.entity, self.is_by_material) = (parent.unwrap_or(self.entity), false);
            }
        });
    }

    fn entities(&self, world: &mut World) -> Vec<Entity> {
        let Some(material) = self.material().cloned() else {
            return vec![self.entity];
        };
        let find = move |meshes: Query<Entity, With<Mesh3d>>, names: MaterialNames| {
            Vec::from_iter(meshes.iter().filter(|&it| names.of(it) == Some(&material)))
        };
        world.run_system_once(find).unwrap_or_default()
    }
}

/// Keeps a highlight on the selection.
#[derive(Default)]
pub(super) struct Marker {
    shown: Option<Selection>,
    /// Each highlighted entity, with the game's own highlight to restore.
    marked: Vec<(Entity, Option<Highlight>)>,
}

impl Marker {
    pub fn show(&mut self, selection: Option<&Selection>, world: &mut World) {
        if self.shown.as_ref() == selection {
            return;
        }
        let mark = Highlight {
            color: Color::srgb(0.0, 0.9, 1.0),
            width: 2.0,
            hidden: HiddenHighlight::Line,
            priority: 1000,
            ..default()
        };
        for (entity, own) in self.marked.drain(..) {
            // The game may have changed it meanwhile.
            if world.get(entity) == Some(&mark) {
                let mut entity = world.entity_mut(entity);
                match own {
                    Some(own) => entity.insert(own),
                    None => entity.remove::<Highlight>(),
                };
            }
        }
        self.shown = selection.cloned();
        for id in selection.map_or_else(Vec::new, |it| it.entities(world)) {
            if let Ok(mut entity) = world.get_entity_mut(id) {
                self.marked.push((id, entity.take()));
                entity.insert(mark.clone());
            }
        }
    }
}
