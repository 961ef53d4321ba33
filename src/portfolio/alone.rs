//! One learning search, on the model as it stands, whose assumptions change as it goes.

use super::plan::plan;
use super::{Observer, Options, Statistics};
use crate::HashMap;
use crate::analysis::Policy;
use crate::lower::{self, Reader, ViewCounts};
use crate::model::{Goal, Model, VarId};
use crate::search::{Role, Search, Structure, Style};
use crate::views::IntVar;

pub struct Alone {
    pub search: Search,
    pub reader: Reader,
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
        let Some(mut compiler) = lower::compile(model, policy, &options.consistency, options.explain_model)?
        else {
            return Ok(None);
        };
        observer.explanation(&compiler.take_report());
        let places = model.steering_vars().map(|x| (x, compiler.int(x))).collect();
        let mut plan = plan(model, options, style, Role::default(), &mut compiler);
        (plan.adaptive, plan.restarts, plan.structure) = (false, None, Structure::default());
        let (reader, views, tracers) = (compiler.reader(), compiler.counts, observer.tracers(&mut compiler));
        compiler.engine.heed(&options.shortage);
        let mut search = Search::new(compiler.engine, plan);
        search.tracers = tracers;
        Ok(Some(Self { search, reader, places, views }))
    }

    pub fn statistics(&self) -> Statistics {
        Statistics { search: self.search.statistics(), views: self.views, ..Statistics::default() }
    }
}
