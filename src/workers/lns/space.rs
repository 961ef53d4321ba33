//! All that neighbourhoods need to know about a model. It is found once, and never changes.

use std::borrow::Cow;

use super::decisions::Decisions;
use super::incidence::Incidence;
use super::lines::{self, Family};
use super::neighbourhoods::{Route, Timeline};
use crate::analysis::Analysis;
use crate::model::{Goal, Model, Solution, VarId};
use crate::workers::local_search::{Dependencies, Members, expand_sets};

/// A model in which variables have more places gets no sub-models: the lists of those places would take too much memory.
const MOST_PLACES: u64 = 1 << 24;

pub struct Space<'a> {
    /// The presolved model, with a Boolean for each element of a set. All else is in its terms.
    pub model: Cow<'a, Model>,
    members: Members,
    /// The model with its sets.
    stated: &'a Model,
    pub incidence: Incidence,
    pub decisions: Decisions,
    pub families: Vec<Family>,
    pub routes: Vec<Route>,
    pub timeline: Timeline,
    /// The terms of the objective, if it is a sum, each with its weight and the value at which it costs least.
    pub costs: Vec<(f64, VarId, i64)>,
}

impl<'a> Space<'a> {
    /// Otherwise, why the model gets no sub-models.
    pub fn new(analysis: &Analysis<'a>) -> Result<Self, &'static str> {
        let stated = analysis.model;
        let (members, expanded) = expand_sets(stated).ok_or("its sets are too large")?;
        let model = expanded.map_or(Cow::Borrowed(stated), Cow::Owned);
        let own = matches!(model, Cow::Owned(_)).then(|| Analysis::of(&model));
        let analysis = own.as_ref().unwrap_or(analysis);
        if analysis.is_infeasible() {
            return Err("a variable has no value");
        }
        let open = model.var_ids().filter(|&x| analysis.aliases.value(x).is_none());
        let places: u64 = open.map(|x| u64::from(analysis.usage[x].degree)).sum();
        let mut dependencies = (places <= MOST_PLACES)
            .then(|| Dependencies::of(analysis))
            .flatten()
            .ok_or("its numbers or its constraints are too large")?;
        let (incidence, circuits) = (Incidence::new(analysis), std::mem::take(&mut dependencies.circuits));
        let decisions = Decisions::new(analysis, &incidence, dependencies);
        if decisions.len() < 2 {
            return Err("it has fewer than two decisions");
        }
        let families = lines::families(&model, &incidence, &decisions);
        let routes =
            circuits.into_iter().map(|(next, first)| Route::new(&model, &incidence, next, first)).collect();
        let timeline = Timeline::new(&model, &incidence, &decisions, &families);
        let terms = analysis.costs().iter().flat_map(|sum| &sum.terms).copied().collect::<Vec<_>>();
        let cheapest = |(weight, x): (i128, VarId)| {
            let (min, max) = analysis.aliases.domain(x).bounds()?;
            Some((weight.abs() as f64, x, if weight > 0 { min } else { max }))
        };
        let costs = terms.into_iter().filter_map(cheapest).collect();
        drop(own);
        Ok(Self { model, members, stated, incidence, decisions, families, routes, timeline, costs })
    }

    /// From an assignment of the model with its sets.
    pub fn import(&self, solution: &Solution) -> Solution {
        self.members.assignment(&self.model, solution)
    }

    pub fn export(&self, solution: &Solution) -> Solution {
        self.members.solution(self.stated, solution.ints.clone())
    }

    /// The objective, negated if it is maximised. 0 if there is none.
    pub fn cost(&self, solution: &Solution) -> i64 {
        match self.model.goal {
            Goal::Satisfy => 0,
            Goal::Minimize(x) => solution[x],
            Goal::Maximize(x) => -solution[x],
        }
    }

    /// The root of the objective.
    pub fn objective(&self) -> Option<VarId> {
        let (Goal::Minimize(x) | Goal::Maximize(x)) = self.model.goal else { return None };
        self.incidence.root(x)
    }

    /// The work of one pass over the whole model, such as a check of a solution.
    pub fn pass_work(&self) -> u64 {
        (2 * self.model.constraints.len() + self.model.variables.len() + self.incidence.places / 3) as u64
    }
}
