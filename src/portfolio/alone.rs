//! One learning search, on the model as it stands, whose assumptions change as it goes.

use super::plan::plan;
use super::{Observer, Options, Statistics};
use crate::HashMap;
use crate::analysis::{Analysis, Policy};
use crate::lower::{self, VariableMap, ViewCounts};
use crate::model::{Goal, Model, VarId};
use crate::search::{Role, Search, Structure, Style};
use crate::views::IntVar;

pub struct Alone {
    pub search: Search,
    pub variables: VariableMap,
    /// Where the model's steering variables are in the kernel.
    pub places: HashMap<VarId, IntVar>,
    views: ViewCounts,
}

impl Alone {
    /// None if the model has no solution under any assumptions.
    pub fn start(
        model: &Model,
        options: &Options,
        style: Style,
        observer: &mut dyn Observer,
    ) -> Result<Option<Self>, lower::Error> {
        let enumerate = options.enumerate && model.goal == Goal::Satisfy;
        let policy = Policy {
            views: options.views,
            learning: true,
            free: style != Style::Fixed,
            enumerate,
            tuning: options.tuning,
        };
        let analysis = Analysis::of(model);
        let Some(mut lowered) = lower::lower(&analysis, policy, &options.consistency, options.explain_model)?
        else {
            return Ok(None);
        };
        observer.explanation(&lowered.report);
        let places = model.steering_vars().map(|x| (x, lowered.int(x))).collect();
        let mut plan = plan(model, options, style, Role::default(), &mut lowered);
        (plan.adaptive, plan.restarts, plan.structure) = (false, None, Structure::default());
        let tracers = observer.tracers(&mut lowered);
        lowered.engine.heed(&options.shortage);
        let mut search = Search::new(lowered.engine, plan);
        search.tracers = tracers;
        Ok(Some(Self { search, variables: lowered.variables, places, views: lowered.counts }))
    }

    pub fn statistics(&self) -> Statistics {
        Statistics { search: self.search.statistics(), views: self.views, ..Statistics::default() }
    }
}
