//! Makes images from other images in the background, once for all who ask.

use std::sync::Arc;

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::texels::{Texels, Unreadable};
use crate::{
    background::{Job, NprProgress},
    inherit::StyleSystems,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Bakery>().add_systems(
        PostUpdate,
        (
            collect
                .after(StyleSystems::Inherit)
                .before(StyleSystems::Restyle),
            start.after(StyleSystems::Restyle),
        ),
    );
}

pub(super) trait Recipe: Sync {
    /// What it makes, as in "cannot make _ from". No two recipes have the same name.
    fn name(&self) -> &'static str;

    fn bake(&self, sources: Vec<Texels>, setting: u32) -> Image;
}

pub(super) struct Order {
    pub recipe: &'static dyn Recipe,
    pub sources: Vec<AssetId<Image>>,
    pub setting: u32,
}

/// An image is kept for as long as someone holds its ticket.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Ticket(Arc<(&'static str, Vec<AssetId<Image>>, u32)>);

struct Batch {
    order: Order,
    job: Option<Job<Result<Image, (usize, Unreadable)>>>,
    image: Option<Handle<Image>>,
    /// Whether the sources have changed since baking last began.
    is_stale: bool,
}

#[derive(Resource, Default)]
pub(super) struct Bakery {
    batches: HashMap<Ticket, Batch>,
    warned: HashSet<AssetId<Image>>,
    /// Whether any ticket's image changed this frame.
    pub has_news: bool,
}

impl Bakery {
    pub fn order(&mut self, order: Order) -> Ticket {
        let ticket = Ticket(Arc::new((
            order.recipe.name(),
            order.sources.clone(),
            order.setting,
        )));
        if let Some((known, _)) = self.batches.get_key_value(&ticket) {
            return known.clone();
        }
        // While a slider is dragged, the last setting's image stands in for the next.
        let alike = self
            .batches
            .values()
            .filter(|batch| batch.order.sources == order.sources);
        let image = alike.filter_map(|batch| batch.image.clone()).next();
        self.batches.insert(
            ticket.clone(),
            Batch {
                order,
                job: None,
                image,
                is_stale: true,
            },
        );
        ticket
    }

    pub fn image(&self, ticket: &Ticket) -> Option<&Handle<Image>> {
        self.batches.get(ticket)?.image.as_ref()
    }
}

fn start(
    mut bakery: ResMut<Bakery>,
    mut events: MessageReader<AssetEvent<Image>>,
    images: Res<Assets<Image>>,
    progress: Res<NprProgress>,
) {
    bakery
        .batches
        .retain(|ticket, _| Arc::strong_count(&ticket.0) > 1);
    for event in events.read() {
        if let AssetEvent::Modified { id } = event {
            for batch in bakery.batches.values_mut() {
                batch.is_stale |= batch.order.sources.contains(id);
            }
        }
    }

    for batch in bakery
        .batches
        .values_mut()
        .filter(|batch| batch.is_stale && batch.job.is_none())
    {
        let Order {
            recipe,
            ref sources,
            setting,
        } = batch.order;
        if !sources.iter().all(|&id| images.contains(id)) {
            continue;
        }
        let sources: Vec<Image> = sources
            .iter()
            .filter_map(|&id| images.get(id))
            .cloned()
            .collect();
        batch.is_stale = false;
        batch.job = Some(progress.spawn(move || {
            let texels = sources
                .iter()
                .enumerate()
                .map(|(index, image)| Texels::read(image).map_err(|why| (index, why)));
            Ok(recipe.bake(texels.collect::<Result<_, _>>()?, setting))
        }));
    }
}

fn collect(bakery: ResMut<Bakery>, mut images: ResMut<Assets<Image>>, assets: Res<AssetServer>) {
    let Bakery {
        batches,
        warned,
        has_news,
    } = bakery.into_inner();
    *has_news = false;
    for batch in batches.values_mut() {
        let Some(result) = Job::finished(&mut batch.job) else {
            continue;
        };
        *has_news = true;
        batch.image = match result {
            Ok(image) => Some(images.add(image)),
            Err((index, why)) => {
                let source = batch.order.sources[index];
                if warned.insert(source) {
                    let name = assets
                        .get_path(source)
                        .map_or(source.to_string(), |path| path.to_string());
                    warn!(
                        "cannot make {} from the image {name}: {why}",
                        batch.order.recipe.name()
                    );
                }
                None
            }
        };
    }
}
