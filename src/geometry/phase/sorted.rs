//! Draws items of Bevy's transparent phases again: sprites, text, gizmos and particles. It calls each item's own draw
//! function, and so depends on none of their crates.

use std::sync::Arc;

use bevy::{
    core_pipeline::{core_2d::Transparent2d, core_3d::Transparent3d},
    prelude::*,
    render::{render_phase::*, render_resource::CachedRenderPipelineId},
};

use super::{
    draw::Redrawer,
    variants::{Output, Variant},
};
use crate::render::graph::{Call, Draw, Graph, Targets};

pub(crate) trait Sorted: SortedPhaseItem + CachedRenderPipelinePhaseItem {
    fn with_pipeline(&self, pipeline: CachedRenderPipelineId) -> Self;
}

macro_rules! sorted {
    ($($Item:ty),*) => {$(
        impl Sorted for $Item {
            fn with_pipeline(&self, pipeline: CachedRenderPipelineId) -> Self {
                let (batch_range, extra_index) = (self.batch_range.clone(), self.extra_index.clone());
                Self { pipeline, batch_range, extra_index, ..*self }
            }
        }
    )*};
}
sorted!(Transparent2d, Transparent3d);

impl Redrawer<'_> {
    /// Returns a draw of the items for which `choose` returns a blend constant, or `None` if there are none.
    pub fn draw_sorted<P: Sorted>(
        &mut self,
        graph: &Graph,
        (output, targets): (Output, &Targets),
        phases: &ViewSortedRenderPhases<P>,
        mut choose: impl FnMut(&P) -> Option<LinearRgba>,
    ) -> Option<Draw> {
        let variant = Variant::new(graph, output, &default(), targets);
        let mut last = None;
        draw_items(graph, phases, |_, item| {
            let constant = choose(item)?;
            // Consecutive items usually share a pipeline.
            let own = item.cached_pipeline();
            let known = last.filter(|it: &(_, _)| it.0 == own).map(|it| it.1);
            let pipeline = known.unwrap_or_else(|| self.pipeline(&variant, own, default()));
            last = Some((own, pipeline));
            Some((pipeline, constant))
        })
    }
}

/// Returns a draw of the items for which `choose` returns a pipeline and a blend constant, if there are any.
pub(in crate::geometry) fn draw_items<P: Sorted>(
    graph: &Graph,
    phases: &ViewSortedRenderPhases<P>,
    mut choose: impl FnMut(usize, &P) -> Option<(CachedRenderPipelineId, LinearRgba)>,
) -> Option<Draw> {
    let id = graph.view.id;
    let items = phases.get(&id)?.items.values().enumerate();
    let chosen = Vec::from_iter(items.map(|(index, item)| choose(index, item)));
    chosen.iter().flatten().next()?;
    Some(
        Draw::default().calling(Call::Phase(Arc::new(move |world, view, pass| {
            let phases = world.resource::<ViewSortedRenderPhases<P>>();
            let mut functions = world.resource::<DrawFunctions<P>>().write();
            functions.prepare(world);
            let mut index = 0;
            while let Some((_, item)) = phases.get(&id).and_then(|it| it.items.get_index(index)) {
                if !item.batch_range().is_empty()
                    && let Some(&Some((pipeline, constant))) = chosen.get(index)
                    && let Some(function) = functions.get_mut(item.draw_function())
                {
                    pass.set_blend_constant(constant);
                    if let Err(error) =
                        function.draw(world, pass, view, &item.with_pipeline(pipeline))
                    {
                        error_once!(
                            "a sprite, a gizmo or a mesh could not be drawn again: {error}"
                        );
                    }
                }
                index += item.batch_range().len().max(1);
            }
        }))),
    )
}
