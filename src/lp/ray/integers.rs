//! The directions in which the unbounded integers of a solution can move for ever.
//!
//! Each constraint is held to the linear piece that the solution lies on, and its other variables stand still. A rational
//! direction will do: some multiple of it is whole, and a multiple of every divisor in the model too.

use super::Cone;
use crate::model::check::satisfies;
use crate::model::{
    Comparison, Constraint, Control, Function, Goal, LIMIT, Model, Relation, Solution, VarId,
};

/// A double holds every integer up to this magnitude.
const EXACT: u128 = 1 << 53;

/// `Σ coefficient · step` is at most 0, or exactly 0 if the flag is set.
type Row = (Vec<(i128, VarId)>, bool);

/// Whether a ray from this solution improves the model's integer objective without end.
pub fn has_integer_ray(model: &Model, solution: &Solution) -> bool {
    let (objective, sign) = match model.goal {
        Goal::Minimize(x) => (x, 1.0),
        Goal::Maximize(x) => (x, -1.0),
        Goal::Satisfy => return false,
    };
    let steps = model.variables.iter().map(|x| match x.domain.ranges() {
        &[(min, max)] if x.unbounded => (-f64::from(min == -LIMIT), f64::from(max == LIMIT)),
        _ => (0.0, 0.0),
    });
    let mut cone = Cone { steps: steps.collect(), rows: Vec::new() };
    for constraint in &model.constraints {
        let mut can_move = false;
        constraint.for_each_var(&mut |x| can_move |= !cone.stands_still(x.index()));
        if can_move && cone.keep(constraint, solution).is_none() {
            constraint.for_each_var(&mut |x| cone.steps[x.index()] = (0.0, 0.0));
        }
    }
    !cone.stands_still(objective.index()) && cone.improves(objective.index(), sign)
}

/// Variables are numbered as in the model.
impl Cone {
    /// Adds rows under which the constraint goes on holding. None if it knows of no such rows.
    fn keep(&mut self, constraint: &Constraint, solution: &Solution) -> Option<()> {
        debug_assert!(satisfies(constraint, solution));
        let value = |x: VarId| i128::from(solution[x]);
        let holds = match constraint.control {
            Control::If(b) if solution[b] == 0 => return Some(()),
            Control::Iff(b) => solution[b] == 1,
            _ => true,
        };
        let rows = match &constraint.relation {
            Relation::Linear { terms, comparison, rhs } => {
                let sum =
                    terms.iter().try_fold(0i128, |sum, &(a, x)| sum.checked_add(i128::from(a) * value(x)))?;
                let side = if sum > i128::from(*rhs) { -1 } else { 1 };
                let terms = terms.iter().map(|&(a, x)| (side * i128::from(a), x)).collect();
                vec![(terms, *comparison != Comparison::Le && sum == i128::from(*rhs))]
            }
            Relation::Equals(function, result) if holds => self.piece(function, *result, &value)?,
            relation => {
                let mut vars = relation.as_all_different().filter(|_| holds)?.to_vec();
                vars.sort_by_key(|&x| solution[x]);
                vars.windows(2).map(|pair| at_most(pair[0], pair[1], 1)).collect()
            }
        };
        rows.into_iter().try_for_each(|(mut terms, is_equation)| {
            terms.sort_unstable_by_key(|term| term.1);
            let merged =
                terms.chunk_by(|a, b| a.1 == b.1).filter(|same| !self.stands_still(same[0].1.index()));
            let entries = merged.map(|same| {
                let a: i128 = same.iter().map(|term| term.0).sum();
                (a.unsigned_abs() <= EXACT).then_some((same[0].1.0, a as f64))
            });
            entries.collect::<Option<_>>().map(|entries| self.add_row(entries, is_equation))
        })
    }

    fn piece(&self, function: &Function, z: VarId, value: &dyn Fn(VarId) -> i128) -> Option<Vec<Row>> {
        let sign = |x| if value(x) < 0 { -1 } else { 1 };
        let outwards = |x| (vec![(-sign(x), x)], false);
        let still = |x| (vec![(1, x)], true);
        let follows = |x, slope, y| (vec![(-1, x), (slope, y)], true);
        Some(match *function {
            Function::Abs(x) => vec![outwards(x), follows(z, sign(x), x)],
            Function::Times(x, y) => {
                let (moving, factor) = if self.stands_still(x.index()) { (y, x) } else { (x, y) };
                vec![still(factor), follows(z, value(factor), moving)]
            }
            Function::Div(x, y) => vec![still(y), outwards(x), follows(x, value(y), z)],
            Function::Mod(x, y) => vec![still(y), outwards(x), still(z)],
            Function::Max(ref vars) | Function::Min(ref vars) => {
                let side = if matches!(function, Function::Max(_)) { 1 } else { -1 };
                let extreme = *vars.iter().find(|&&x| value(x) == value(z))?;
                vars.iter().map(|&x| at_most(x, z, side)).chain([follows(z, 1, extreme)]).collect()
            }
            Function::Element { index, first, ref array } => {
                vec![still(index), follows(z, 1, array[(value(index) - i128::from(first)) as usize])]
            }
            Function::Pow(..) | Function::Element2d { .. } => return None,
        })
    }
}

/// `side · x` gains nothing on `side · y`.
fn at_most(x: VarId, y: VarId, side: i128) -> Row {
    (vec![(side, x), (-side, y)], false)
}
