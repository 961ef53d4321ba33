//! What each relation says about the intervals of its variables. No rule loses a solution, however large.

use std::ops::Index;

use super::interval::{INFINITE, Interval, VAST, power, root};
use crate::model::{Comparison, Constraint, Control, Function, LIMIT, Model, Relation, SetRelation, VarId};

/// There is no solution at all.
#[derive(Debug)]
pub struct Empty;

type Outcome = Result<(), Empty>;

/// An interval for each variable. None is empty.
#[derive(Clone)]
pub struct Intervals {
    current: Vec<Interval>,
    /// The variables that changed, each with the interval that it had before.
    trail: Vec<(VarId, Interval)>,
}

impl Index<VarId> for Intervals {
    type Output = Interval;

    fn index(&self, x: VarId) -> &Interval {
        &self.current[x.index()]
    }
}

impl Intervals {
    /// The declared bounds, without those that only the range imposes.
    pub fn new(model: &Model) -> Result<Self, Empty> {
        let declared = model.variables.iter().map(|variable| {
            let (min, max) = variable.domain.bounds().ok_or(Empty)?;
            let open = |end: i64| if variable.unbounded && end == LIMIT { INFINITE } else { end.into() };
            Ok(Interval::new(-open(-min), open(max)))
        });
        Ok(Self { current: declared.collect::<Result<_, _>>()?, trail: Vec::new() })
    }

    pub fn narrow(&mut self, x: VarId, to: Interval) -> Outcome {
        let (old, new) = (self[x], self[x].meet(to));
        if new.is_empty() {
            return Err(Empty);
        }
        if new != old {
            self.trail.push((x, old));
            self.current[x.index()] = new;
        }
        Ok(())
    }

    pub fn take_changes(&mut self) -> impl Iterator<Item = VarId> {
        self.trail.drain(..).map(|(x, _)| x)
    }

    pub fn revise(&mut self, constraint: &Constraint) -> Outcome {
        let relation = &constraint.relation;
        let (b, cases) = match constraint.control {
            Control::Always => return self.enforce(relation, true),
            Control::Iff(b) => (b, &[true, false][..]),
            Control::If(b) => (b, &[true][..]),
        };
        for &truth in cases {
            match self[b].value() {
                Some(value) if value == i128::from(truth) => self.enforce(relation, truth)?,
                None if self.suppose(relation, truth, |_| ()).is_err() => {
                    self.narrow(b, Interval::point(!truth))?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A variable that would pass `test` if the constraint's undecided control were decided.
    pub fn find_under_control(
        &mut self,
        constraint: &Constraint,
        test: fn(Interval) -> bool,
    ) -> Option<VarId> {
        let cases = match constraint.control {
            Control::Iff(b) if self[b].value().is_none() => &[true, false][..],
            Control::If(b) if self[b].value().is_none() => &[true],
            _ => &[],
        };
        let mark = self.trail.len();
        let find = |this: &Self| this.trail[mark..].iter().map(|&(x, _)| x).find(|&x| test(this[x]));
        cases.iter().find_map(|&truth| self.suppose(&constraint.relation, truth, find).ok()?)
    }

    /// Looks at the consequences of a truth value, and then takes them back.
    fn suppose<T>(
        &mut self,
        relation: &Relation,
        truth: bool,
        look: impl Fn(&Self) -> T,
    ) -> Result<T, Empty> {
        let mark = self.trail.len();
        let seen = self.enforce(relation, truth).map(|()| look(self));
        for (x, old) in self.trail.drain(mark..).rev() {
            self.current[x.index()] = old;
        }
        seen
    }

    fn enforce(&mut self, relation: &Relation, truth: bool) -> Outcome {
        match (relation, truth) {
            (Relation::Linear { terms, comparison, rhs }, _) => match (comparison, truth) {
                (Comparison::Le, true) => self.sum_within(terms, Interval::at_most((*rhs).into())),
                (Comparison::Le, false) => self.sum_within(terms, Interval::at_least(i128::from(*rhs) + 1)),
                (Comparison::Eq, true) | (Comparison::Ne, false) => {
                    self.sum_within(terms, Interval::point(*rhs))
                }
                (Comparison::Eq, false) | (Comparison::Ne, true) => self.sum_other_than(terms, (*rhs).into()),
            },
            (Relation::All(literals), true) | (Relation::Any(literals), false) => {
                literals.iter().try_for_each(|&(x, wanted)| self.narrow(x, Interval::point(wanted == truth)))
            }
            (Relation::Any(literals), true) | (Relation::All(literals), false) => {
                let options = literals.iter().map(|&(x, wanted)| (x, Interval::point(wanted == truth)));
                self.one_of(options.collect())
            }
            (Relation::Odd(vars), _) => {
                let is_odd = vars.iter().filter(|&&x| self[x].min == 1).count() % 2 == 1;
                let mut open = vars.iter().copied().filter(|&x| self[x].value().is_none());
                match (open.next(), open.next()) {
                    (None, _) if is_odd != truth => Err(Empty),
                    (Some(last), None) => self.narrow(last, Interval::point(is_odd != truth)),
                    _ => Ok(()),
                }
            }
            (&Relation::Member(x, ref set), _) => {
                let mut allowed = Interval::EMPTY;
                let mut next = -INFINITE;
                for &(min, max) in set.ranges() {
                    let (min, max) = (i128::from(min), i128::from(max));
                    let part = if truth { Interval::new(min, max) } else { Interval::new(next, min - 1) };
                    (allowed, next) = (allowed.hull(self[x].meet(part)), max + 1);
                }
                self.narrow(
                    x,
                    if truth { allowed } else { allowed.hull(self[x].meet(Interval::at_least(next))) },
                )
            }
            (Relation::Equals(function, z), true) => self.function(function, *z),
            (Relation::Set(SetRelation::Sum { weights, total, .. }), true) => {
                let sum =
                    |side: fn(i64, i64) -> i64| weights.iter().map(|&(_, w)| i128::from(side(w, 0))).sum();
                self.narrow(*total, Interval::new(sum(i64::min), sum(i64::max)))
            }
            // Ignoring a relation only leaves the intervals wider.
            _ => Ok(()),
        }
    }

    /// Some variable lies in the interval that it is paired with.
    fn one_of(&mut self, mut options: Vec<(VarId, Interval)>) -> Outcome {
        options.retain(|&(x, interval)| !self[x].meet(interval).is_empty());
        match options[..] {
            [] => Err(Empty),
            [(x, interval)] => self.narrow(x, interval),
            _ => Ok(()),
        }
    }

    fn sum(&self, terms: &[(i64, VarId)]) -> Interval {
        terms.iter().fold(Interval::point(0), |sum, &(a, x)| sum + Interval::point(a) * self[x])
    }

    fn sum_within(&mut self, terms: &[(i64, VarId)], target: Interval) -> Outcome {
        // An infinity cannot be subtracted again, so each term gets the sums before and after it.
        let mut sum = Interval::point(0);
        let sums_before: Vec<_> = terms
            .iter()
            .map(|&term| {
                let with_term = sum + self.sum(&[term]);
                std::mem::replace(&mut sum, with_term)
            })
            .collect();
        if sum.meet(target).is_empty() {
            return Err(Empty);
        }
        let mut left = target;
        for (&(a, x), before) in terms.iter().zip(sums_before).rev() {
            self.narrow(x, (left + -before).cofactor(Interval::point(a)))?;
            left = left + -self.sum(&[(a, x)]);
        }
        Ok(())
    }

    fn sum_other_than(&mut self, terms: &[(i64, VarId)], excluded: i128) -> Outcome {
        match self.sum(terms) {
            sum if sum.min == excluded => self.sum_within(terms, Interval::at_least(excluded + 1)),
            sum if sum.max == excluded => self.sum_within(terms, Interval::at_most(excluded - 1)),
            _ => Ok(()),
        }
    }

    fn narrow_magnitude(&mut self, x: VarId, magnitude: Interval) -> Outcome {
        self.narrow(x, self[x].with_magnitude(magnitude))
    }

    fn function(&mut self, function: &Function, z: VarId) -> Outcome {
        match *function {
            Function::Abs(x) => {
                self.narrow(z, self[x].magnitude())?;
                self.narrow_magnitude(x, self[z])
            }
            Function::Times(x, y) if x == y => self.power(x, Interval::point(2), z),
            Function::Times(x, y) => {
                self.narrow(z, self[x] * self[y])?;
                self.narrow(x, self[z].cofactor(self[y]))?;
                self.narrow(y, self[z].cofactor(self[x]))
            }
            Function::Div(x, y) => self.quotient(x, y, z),
            Function::Mod(x, y) => {
                self.narrow_magnitude(y, Interval::at_least(self[z].magnitude().min.min(VAST - 1) + 1))?;
                self.narrow(z, self.remainders(y).meet(self[x].hull(Interval::point(0))))?;
                match self[z] {
                    Interval { min: min @ 1.., .. } => self.narrow(x, Interval::at_least(min)),
                    Interval { max: max @ ..0, .. } => self.narrow(x, Interval::at_most(max)),
                    _ => Ok(()),
                }
            }
            Function::Pow(x, y) => {
                self.power(x, self[y], z)?;
                match (self[x].magnitude().min, self[z].magnitude().max) {
                    (base @ 2.., most @ ..VAST) => {
                        self.narrow(y, Interval::at_most(most.max(1).ilog(base).into()))
                    }
                    _ => Ok(()),
                }
            }
            Function::Min(ref vars) => self.maximum(vars, z, |interval| -interval),
            Function::Max(ref vars) => self.maximum(vars, z, |interval| interval),
            Function::Element { index, first, ref array } => {
                let offsets = self.offsets(index, first, array.len())?;
                self.pick(array[offsets].iter().copied(), z)
            }
            Function::Element2d { row, column, first, width, ref array } => {
                let columns = self.offsets(column, first.1, width as usize)?;
                let rows = self.offsets(row, first.0, array.len().div_ceil(width as usize))?;
                let cells =
                    rows.flat_map(|row| columns.clone().map(move |column| row * width as usize + column));
                self.pick(cells.filter_map(|cell| array.get(cell).copied()), z)
            }
        }
    }

    /// What dividing by `y` can leave.
    fn remainders(&self, y: VarId) -> Interval {
        let most = (self[y].magnitude() + Interval::point(-1)).max;
        Interval::new(-most, most)
    }

    fn quotient(&mut self, x: VarId, y: VarId, z: VarId) -> Outcome {
        self.narrow_magnitude(y, Interval::at_least(1))?;
        // `x = y · z + remainder`, and both parts have the sign of `x`.
        let remainder = self.remainders(y).meet(self[x].hull(Interval::point(0)));
        let multiple = (self[x] + -remainder).meet(self[x].hull(Interval::point(0)));
        if multiple.is_empty() {
            return Err(Empty);
        }
        let zero = if multiple.contains(0) { Interval::point(0) } else { Interval::EMPTY };
        let [positive, negative] =
            [Interval::at_least(1), Interval::at_most(-1)].map(|side| multiple.meet(side));
        let quotients = |part: Interval| if part.is_empty() { part } else { part.cofactor(self[y]) };
        self.narrow(z, zero.hull(quotients(positive)).hull(quotients(negative)))?;
        self.narrow(y, multiple.cofactor(self[z]))?;
        let multiple = self[y] * self[z];
        let spread = multiple + remainder;
        let min = if multiple.min > 0 { multiple.min } else { spread.min };
        let max = if multiple.max < 0 { multiple.max } else { spread.max };
        self.narrow(x, Interval::new(min, max))
    }

    fn power(&mut self, x: VarId, exponent: Interval, z: VarId) -> Outcome {
        let base = self[x].magnitude();
        let least = if exponent.min >= 0 {
            power(base.min, exponent.min).min(power(base.min, exponent.max))
        } else {
            0
        };
        self.narrow_magnitude(z, Interval::new(least, power(base.max.max(1), exponent.max.max(0))))?;
        match exponent.value().map(|exponent| exponent % 2 == 0) {
            Some(true) => self.narrow(z, Interval::at_least(0))?,
            _ if self[x].min >= 0 => self.narrow(z, Interval::at_least(0))?,
            Some(false) if self[x].max <= 0 => self.narrow(z, Interval::at_most(0))?,
            _ => {}
        }
        if exponent.min < 1 {
            return Ok(());
        }
        let result = self[z].magnitude();
        let least = if result.min > 0 { root(result.min - 1, exponent.max) + 1 } else { 0 };
        self.narrow_magnitude(x, Interval::new(least, root(result.max, exponent.min)))
    }

    /// With negation as `view`, this is the minimum.
    fn maximum(&mut self, vars: &[VarId], z: VarId, view: fn(Interval) -> Interval) -> Outcome {
        let greater = |a: Interval, b: Interval| Interval::new(a.min.max(b.min), a.max.max(b.max));
        self.narrow(z, view(vars.iter().map(|&x| view(self[x])).reduce(greater).ok_or(Empty)?))?;
        let below = view(Interval::at_most(view(self[z]).max));
        vars.iter().try_for_each(|&x| self.narrow(x, below))?;
        self.pick(vars.iter().copied(), z)
    }

    /// Confines an index to a dimension, and returns the offsets that it can still reach.
    fn offsets(&mut self, index: VarId, first: i64, length: usize) -> Result<std::ops::Range<usize>, Empty> {
        let first = i128::from(first);
        self.narrow(index, Interval::new(first, first + length as i128 - 1))?;
        Ok((self[index].min - first) as usize..(self[index].max - first) as usize + 1)
    }

    /// `z` equals one of the candidates.
    fn pick(&mut self, candidates: impl Iterator<Item = VarId>, z: VarId) -> Outcome {
        let options: Vec<_> = candidates.map(|x| (x, self[x].meet(self[z]))).collect();
        self.narrow(z, options.iter().fold(Interval::EMPTY, |hull, option| hull.hull(option.1)))?;
        self.one_of(options)
    }
}
