//! Saves and loads look files, then polls the file for changes.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use bevy::{
    asset::io::{AssetSourceId, file::FileAssetReader},
    prelude::*,
};
use bevy_egui::egui::{self, Ui};
use smart_default::SmartDefault;

use crate::{
    look::{
        LookFileError,
        api::{Look, LookFile, Stylize},
        file::{
            disk::contents,
            format::{ENDING, with_ending},
            read,
        },
    },
    settings::registry::Context,
};

/// How often the file is polled.
pub(super) const PERIOD: Duration = Duration::from_millis(250);

#[derive(SmartDefault)]
pub(super) struct Files {
    #[default(format!("assets/looks/mine{ENDING}"))]
    typed: String,
    own: Option<OwnFile>,
    /// The last `LookFile` whose path was filled in, with its entity.
    adopted: Option<(Entity, AssetId<Look>)>,
    /// The warning to confirm before a save overwrites someone's work.
    question: Option<String>,
    /// The result of the last save or load.
    pub outcome: Option<Result<String, String>>,
}

/// The file that a look was last loaded from or saved to.
struct OwnFile {
    entity: Entity,
    path: PathBuf,
    /// Set if the file is followed only because it is the entity's `LookFile`.
    asset: Option<AssetId<Look>>,
    /// The contents when last loaded or saved, then the contents and time of the last poll.
    known: Vec<u8>,
    seen: (Vec<u8>, Instant),
}

impl OwnFile {
    fn open(entity: Entity, path: PathBuf, asset: Option<AssetId<Look>>) -> Option<Self> {
        let known = contents(&path).ok()?;
        Some(Self {
            entity,
            path,
            asset,
            seen: (known.clone(), Instant::now()),
            known,
        })
    }

    /// The look that the last poll found.
    fn look(&self, Context { types, assets }: Context) -> Result<Look, LookFileError> {
        read(&self.seen.0, &self.path, types, &mut |it| assets.load(it))
    }
}

/// The game's assets on disk, from the working directory if they are within it.
#[derive(Resource)]
pub(super) struct AssetFolder(PathBuf);

impl AssetFolder {
    pub fn new(from_base: &str) -> Self {
        let folder = FileAssetReader::get_base_path().join(from_base);
        let here = std::env::current_dir().unwrap_or_default();
        Self(folder.strip_prefix(here).unwrap_or(&folder).into())
    }
}

impl Files {
    /// Fills in the entity's `LookFile`, so that **Save** writes the file that the game reads.
    pub fn adopt(&mut self, world: &World, entity: Entity, context: Context) -> Option<()> {
        let (LookFile(file), Stylize(shown)) = (world.get(entity)?, world.get(entity)?);
        let id = Some((entity, file.id()));
        let asset = (file.path()).filter(|it| *it.source() == AssetSourceId::Default)?;
        if self.adopted != id && world.resource::<Assets<Look>>().get(file) == Some(shown) {
            let path = world.get_resource::<AssetFolder>()?.0.join(asset.path());
            (self.adopted, self.typed, self.question) = (id, path.display().to_string(), None);
            // Edits that the game has not loaded must not be overwritten unasked.
            let is_current = |it: &OwnFile| it.look(context).is_ok_and(|it| it == *shown);
            self.own = OwnFile::open(entity, path, Some(file.id())).filter(is_current);
        }
        Some(())
    }

    /// Returns a look that the user has loaded.
    pub fn show(&mut self, ui: &mut Ui, id: Entity, look: &Look, context: Context) -> Option<Look> {
        let mut loaded = None;
        let path = PathBuf::from(with_ending(&self.typed));
        ui.horizontal(|ui| {
            let label = ui.label("File");
            let field = ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(172.0));
            self.question.take_if(|_| field.changed());
            let help = "A path from the working directory";
            field.labelled_by(label.id).on_hover_text(help);
            if ui.button("Load").clicked() {
                let look = Look::load_with(&path, context.assets, context.types);
                loaded = self.report("Loaded", (id, path.clone()), look);
            }
            if ui.button("Save").clicked() {
                let own = (self.own.as_ref()).filter(|it| it.entity == id && it.path == path);
                let obstacle = match (own, contents(&path).ok()) {
                    _ if !path.exists() => None,
                    (Some(own), Some(now)) if own.known == now => None,
                    (Some(_), _) => {
                        Some("has changed on disk, and would be replaced, comments and all")
                    }
                    (None, _) => Some("exists already"),
                };
                match obstacle {
                    Some(why) => self.question = Some(format!("{} {why}.", path.display())),
                    None => _ = self.report("Saved", (id, path.clone()), look.save_over(&path)),
                }
            }
        });
        if let Some(question) = &self.question {
            ui.colored_label(ui.visuals().warn_fg_color, question);
            ui.horizontal(|ui| {
                if ui.button("Overwrite").clicked() {
                    self.report("Saved", (id, path.clone()), look.save_over(&path));
                }
                let is_cancelled = ui.button("Cancel").clicked();
                self.question.take_if(|_| is_cancelled);
            });
        }
        loaded
    }

    /// Reloads the file if it has changed on disk. If it has an error, the last good look stays.
    /// Returns the entity whose file changed.
    pub fn follow(&mut self, world: &mut World) -> Option<Entity> {
        let asset_of = |entity| world.get(entity).map(|LookFile(file)| file.id());
        (self.own).take_if(|it| it.asset.is_some() && it.asset != asset_of(it.entity));
        let own = self
            .own
            .as_mut()
            .filter(|it| it.seen.1.elapsed() >= PERIOD)?;
        own.seen.1 = Instant::now();
        own.seen.0 = contents(&own.path).ok().filter(|it| *it != own.seen.0)?;
        let assets = world.get_resource::<AssetServer>()?;
        let types = world.resource::<AppTypeRegistry>().clone();
        let types = &types.read();
        self.outcome = Some(match own.look(Context { types, assets }) {
            Ok(look) => {
                world.get_entity_mut(own.entity).ok()?.insert(Stylize(look));
                own.known.clone_from(&own.seen.0);
                Ok(format!("Reloaded {}", own.path.display()))
            }
            Err(error) => Err(error.to_string()),
        });
        Some(own.entity)
    }

    fn report<T>(
        &mut self,
        done: &str,
        (entity, path): (Entity, PathBuf),
        result: Result<T, LookFileError>,
    ) -> Option<T> {
        self.question = None;
        self.outcome = Some(match &result {
            Ok(_) => Ok(format!("{done} {}", path.display())),
            Err(error) => Err(error.to_string()),
        });
        let result = result.ok()?;
        self.own = OwnFile::open(entity, path, None);
        Some(result)
    }
}
