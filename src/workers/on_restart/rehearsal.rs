//! What the settings of a round make of `last_val` and `complete`, worked out on a kernel of its own.
//!
//! The search cannot tell. It takes the settings one at a time, and its nogoods may refute a round before the
//! model's own logic has run, or draw conclusions from the settings that it has not yet taken. This kernel learns
//! nothing, knows no bound on the objective, and takes all the settings at once.

use super::values::{LastValues, Setting};
use crate::analysis::{Policy, Views};
use crate::cancel::Cancel;
use crate::consistency::Settings;
use crate::floats::{FloatVar, bounds};
use crate::kernel::{Atom, Engine};
use crate::lower::{self, Lowered};
use crate::model::{FEASIBILITY_TOLERANCE, FloatId, Model, OnRestart, Real, SetId, Solution, VarId};
use crate::views::{IntVar, View};
use crate::workers::Setup;

pub struct Rehearsal {
    engine: Engine,
    /// Means nothing, and is decided to open a level.
    opener: Atom,
    places: Vec<IntVar>,
    floats: Vec<FloatVar>,
    /// The variables whose last values are asked for.
    sources: Vec<VarId>,
    float_sources: Vec<FloatId>,
    markers: Vec<VarId>,
    /// The modeller's own variables, markers apart, and the members of the sets.
    own: Vec<VarId>,
    own_floats: Vec<FloatId>,
    members: Vec<(SetId, i64, IntVar)>,
}

impl Rehearsal {
    /// None if the model asks for neither, or has no solution.
    pub fn new(setup: Setup, stop: &Cancel) -> Result<Option<Self>, lower::Error> {
        let model = setup.model();
        let (mut sources, mut float_sources, mut markers) = (Vec::new(), Vec::new(), Vec::new());
        for item in &model.on_restart {
            match *item {
                OnRestart::LastValue { source, .. } => sources.push(source),
                OnRestart::FloatLastValue { source, .. } => float_sources.push(source),
                OnRestart::Complete(marker) => markers.push(marker),
                _ => {}
            }
        }
        if sources.is_empty() && float_sources.is_empty() && markers.is_empty() {
            return Ok(None);
        }
        let policy = Policy { views: Views::Off, tuning: setup.options.tuning, ..Policy::default() };
        let Some(mut lowered) = lower::lower(setup.analysis, policy, &Settings::plain(), false, stop)? else {
            return Ok(None);
        };
        let places = model.var_ids().map(|x| lowered.int(x)).collect();
        let members = members(model, &mut lowered);
        let own = model.var_ids().filter(|&x| !model[x].introduced && !markers.contains(&x)).collect();
        let float_ids = (0..model.floats.len() as u32).map(FloatId);
        let floats = float_ids.clone().map(|x| lowered.variables.float(x)).collect();
        let own_floats = float_ids.filter(|&x| !model[x].introduced).collect();
        let mut engine = lowered.engine;
        let opener = engine.new_var(&[(0, 1)]).signed().at_least(1);
        Ok(engine.propagate().is_ok().then_some(Self {
            engine,
            opener,
            places,
            floats,
            sources,
            float_sources,
            markers,
            own,
            own_floats,
            members,
        }))
    }

    /// Notes the values that the settings fix, even on the way to a conflict. Returns whether they complete the search.
    pub fn begin(&mut self, settings: &[Setting], last_values: &mut LastValues) -> bool {
        let mut is_complete = false;
        if self.impose(self.atoms(settings.iter().copied())) {
            let _ = self.engine.propagate();
            let value = |x: VarId| {
                Some(self.places[x.index()])
                    .filter(|x| x.is_fixed(&self.engine.store))
                    .map(|x| x.min(&self.engine.store))
            };
            last_values.ints.extend(self.sources.iter().filter_map(|&x| Some((x, value(x)?))));
            last_values
                .floats
                .extend(self.float_sources.iter().filter_map(|&x| Some((x, self.float_value(x)?))));
            is_complete = self.markers.iter().any(|&marker| value(marker) == Some(1));
        }
        self.undo();
        is_complete
    }

    /// The same for the round's solution. `b -> complete()` leaves its marker free when `b` is false, so a true marker
    /// counts only if it has to be true.
    pub fn end(&mut self, settings: &[Setting], solution: &Solution, last_values: &mut LastValues) -> bool {
        last_values.ints.extend(self.sources.iter().map(|&x| (x, solution[x])));
        last_values.floats.extend(self.float_sources.iter().map(|&x| (x, Real(solution[x]))));
        if self.markers.iter().all(|&marker| solution[marker] == 0) {
            return false;
        }
        let own = self.own.iter().map(|&x| Setting::Int(x, solution[x]));
        let own_floats = self.own_floats.iter().map(|&x| Setting::Float(x, Real(solution[x])));
        let unmarked = self.markers.iter().map(|&marker| Setting::Int(marker, 0));
        let mut atoms = self.atoms(settings.iter().copied().chain(own).chain(own_floats).chain(unmarked));
        atoms.extend(
            self.members.iter().map(|&(set, element, x)| x.equals(solution[set].contains(element).into())),
        );
        let could_go_on = self.impose(atoms) && self.engine.propagate().is_ok();
        self.undo();
        !could_go_on
    }

    /// The middle of a box that is as good as a point.
    fn float_value(&self, x: FloatId) -> Option<Real> {
        let within = bounds(self.floats[x.index()], &self.engine.store);
        let is_point = within.width() <= FEASIBILITY_TOLERANCE * within.clamp(0.0).abs().max(1.0);
        is_point.then(|| Real(within.min.midpoint(within.max)))
    }

    fn atoms(&self, settings: impl Iterator<Item = Setting>) -> Vec<Atom> {
        settings.flat_map(|it| it.atoms(|x| self.places[x.index()], |x| self.floats[x.index()])).collect()
    }

    /// Whether the domains admit all the atoms.
    fn impose(&mut self, atoms: Vec<Atom>) -> bool {
        self.engine.decide(self.opener);
        atoms.into_iter().all(|atom| self.engine.impose(atom).is_ok())
    }

    fn undo(&mut self) {
        self.engine.backtrack(0);
    }
}

fn members(model: &Model, lowered: &mut Lowered) -> Vec<(SetId, i64, IntVar)> {
    let of = |set| lowered.open_members(set).into_iter().map(move |(element, x)| (set, element, x));
    model.output_sets().flat_map(of).collect()
}
