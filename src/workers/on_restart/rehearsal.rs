//! What the settings of a round make of `last_val` and `complete`, worked out on a kernel of its own.
//!
//! The search cannot tell. It takes the settings one at a time, and its nogoods may refute a round before the
//! model's own logic has run, or draw conclusions from the settings that it has not yet taken. This kernel learns
//! nothing, knows no bound on the objective, and takes all the settings at once.

use crate::HashMap;
use crate::analysis::{Policy, Views};
use crate::cancel::Cancel;
use crate::consistency::Settings;
use crate::kernel::{Atom, Engine};
use crate::lower::{self, Lowered};
use crate::model::{Model, OnRestart, SetId, Solution, VarId};
use crate::views::{IntVar, View};
use crate::workers::Setup;

pub struct Rehearsal {
    engine: Engine,
    /// Means nothing, and is decided to open a level.
    opener: Atom,
    places: Vec<IntVar>,
    /// The variables whose last values are asked for.
    sources: Vec<VarId>,
    markers: Vec<VarId>,
    /// The modeller's own variables, markers apart, and the members of the sets.
    own: Vec<VarId>,
    members: Vec<(SetId, i64, IntVar)>,
}

impl Rehearsal {
    /// None if the model asks for neither, or has no solution.
    pub fn new(setup: Setup, stop: &Cancel) -> Result<Option<Self>, lower::Error> {
        let model = setup.model();
        let (mut sources, mut markers) = (Vec::new(), Vec::new());
        for item in &model.on_restart {
            match *item {
                OnRestart::LastValue { source, .. } => sources.push(source),
                OnRestart::Complete(marker) => markers.push(marker),
                _ => {}
            }
        }
        if sources.is_empty() && markers.is_empty() {
            return Ok(None);
        }
        let policy = Policy { views: Views::Off, tuning: setup.options.tuning, ..Policy::default() };
        let Some(mut lowered) = lower::lower(setup.analysis, policy, &Settings::plain(), false, stop)? else {
            return Ok(None);
        };
        let places = model.var_ids().map(|x| lowered.int(x)).collect();
        let members = members(model, &mut lowered);
        let own = model.var_ids().filter(|&x| !model[x].introduced && !markers.contains(&x)).collect();
        let mut engine = lowered.engine;
        let opener = engine.new_var(&[(0, 1)]).signed().at_least(1);
        Ok(engine.propagate().is_ok().then_some(Self {
            engine,
            opener,
            places,
            sources,
            markers,
            own,
            members,
        }))
    }

    /// Notes the values that the settings fix, even on the way to a conflict. Returns whether they complete the search.
    pub fn begin(&mut self, settings: &[(VarId, i64)], last_values: &mut HashMap<VarId, i64>) -> bool {
        let mut is_complete = false;
        if self.impose(self.atoms(settings.iter().copied())) {
            let _ = self.engine.propagate();
            let value = |x: VarId| {
                Some(self.places[x.index()])
                    .filter(|x| x.is_fixed(&self.engine.store))
                    .map(|x| x.min(&self.engine.store))
            };
            last_values.extend(self.sources.iter().filter_map(|&x| Some((x, value(x)?))));
            is_complete = self.markers.iter().any(|&marker| value(marker) == Some(1));
        }
        self.undo();
        is_complete
    }

    /// The same for the round's solution. `b -> complete()` leaves its marker free when `b` is false, so a true marker
    /// counts only if it has to be true.
    pub fn end(
        &mut self,
        settings: &[(VarId, i64)],
        solution: &Solution,
        last_values: &mut HashMap<VarId, i64>,
    ) -> bool {
        last_values.extend(self.sources.iter().map(|&x| (x, solution[x])));
        if self.markers.iter().all(|&marker| solution[marker] == 0) {
            return false;
        }
        let own = self.own.iter().map(|&x| (x, solution[x]));
        let mut atoms = self
            .atoms(settings.iter().copied().chain(own).chain(self.markers.iter().map(|&marker| (marker, 0))));
        atoms.extend(
            self.members.iter().map(|&(set, element, x)| x.equals(solution[set].contains(element).into())),
        );
        let could_go_on = self.impose(atoms) && self.engine.propagate().is_ok();
        self.undo();
        !could_go_on
    }

    fn atoms(&self, values: impl Iterator<Item = (VarId, i64)>) -> Vec<Atom> {
        values.map(|(x, value)| self.places[x.index()].equals(value)).collect()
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
