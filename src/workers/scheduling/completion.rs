//! From a plan to a solution of the whole model.
//!
//! The plan fixes the modes and the starts. Deduction gives most other variables their values, and the rest get the first
//! that it does not refute. The checker then has the last word, since a schedule may leave constraints out.

use super::serial::Plan;
use crate::analysis::Analysis;
use crate::analysis::schedule::{Deduction, Schedule};
use crate::model::check::check;
use crate::model::{Control, Goal, Solution, VarId};

/// One completion may take this many times the work of setting the deduction up.
const MOST_EFFORT: u64 = 50;

pub struct Completer<'a> {
    schedule: &'a Schedule,
    deduction: Deduction<'a>,
    /// The work of setting up, which a check is also taken to cost.
    size: u64,
    checks: u64,
}

/// A variable, and whether its greatest value is tried first.
type Label = (VarId, bool);

impl<'a> Completer<'a> {
    pub fn new(analysis: &'a Analysis<'a>, schedule: &'a Schedule) -> Self {
        let mut deduction = Deduction::new(analysis);
        let size = deduction.work();
        // If this fails, so will each check.
        let _ = deduction.propagate();
        deduction.is_deep = true;
        Self { schedule, deduction, size, checks: 0 }
    }

    pub fn work(&self) -> u64 {
        self.deduction.work() + self.checks * self.size
    }

    /// None if the model rejects the plan.
    pub fn complete(&mut self, plan: &Plan) -> Option<Solution> {
        let (mark, model) = (self.deduction.mark(), self.deduction.analysis.model);
        self.deduction.most_work = self.deduction.work() + MOST_EFFORT * (self.size + 1000);
        let solution = self.assign(plan).map(|()| Solution {
            ints: model.var_ids().map(|x| self.deduction.bounds(x).0).collect(),
            ..Solution::default()
        });
        self.deduction.undo(mark);
        self.checks += 1;
        solution.filter(|solution| check(model, solution).is_ok())
    }

    fn assign(&mut self, plan: &Plan) -> Option<()> {
        let (analysis, deduction) = (self.deduction.analysis, &mut self.deduction);
        self.schedule.assumed.iter().try_for_each(|&(x, value)| deduction.fix(x, value))?;
        let mut milestones = Vec::new();
        for ((task, &mode), start) in self.schedule.tasks.iter().zip(&plan.modes).zip(&plan.starts) {
            let mode = &task.modes[mode];
            mode.fixings.iter().try_for_each(|&(x, value)| deduction.fix(x, value))?;
            match task.time {
                Some(time) if mode.uses.is_empty() => milestones.push((time.root, time.negated)),
                Some(time) => deduction.fix(time.root, time.to_root(start + mode.shift))?,
                None => {}
            }
        }
        deduction.propagate()?;
        self.label(milestones)?;
        // A Boolean that only implies its constraint helps by being true.
        let switches = analysis.model.constraints.iter().filter_map(|it| match it.control {
            Control::If(b) => Some((b, true)),
            _ => None,
        });
        self.label(switches.collect())?;
        let (objective, is_maximised) = match analysis.model.goal {
            Goal::Satisfy => (None, false),
            Goal::Minimize(x) => (Some(x), false),
            Goal::Maximize(x) => (Some(x), true),
        };
        let costs =
            analysis.costs().iter().flat_map(|sum| &sum.terms).map(|term| (term.1, term.0 < 0)).collect();
        self.label(costs)?;
        let others = analysis.model.var_ids().filter(|&x| {
            objective.is_none_or(|it| analysis.aliases.of(it).root != analysis.aliases.of(x).root)
        });
        self.label(others.map(|x| (x, false)).collect())?;
        self.label(objective.map(|x| (x, is_maximised)).into_iter().collect())
    }

    fn label(&mut self, mut labels: Vec<Label>) -> Option<()> {
        labels.retain(|label| self.deduction.value(label.0).is_none());
        self.label_together(&labels)
    }

    /// Tries all the values at once, which spares long constraints many runs, and otherwise each half.
    fn label_together(&mut self, labels: &[Label]) -> Option<()> {
        self.deduction.spend(labels.len())?;
        match labels {
            _ if self.attempt(labels) => Some(()),
            [] => None,
            &[(x, is_greatest)] => self.attempt(&[(x, !is_greatest)]).then_some(()),
            _ => labels.chunks(labels.len().div_ceil(2)).try_for_each(|half| self.label_together(half)),
        }
    }

    fn attempt(&mut self, labels: &[Label]) -> bool {
        let deduction = &mut self.deduction;
        let mark = deduction.mark();
        let fixed = labels.iter().try_for_each(|&(x, is_greatest)| {
            let (min, max) = deduction.bounds(x);
            deduction.fix(x, if is_greatest { max } else { min })
        });
        let is_consistent = fixed.and_then(|()| deduction.propagate()).is_some();
        if !is_consistent {
            deduction.undo(mark);
        }
        is_consistent
    }
}
