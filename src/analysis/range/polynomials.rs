//! Bounds on a variable from the polynomials in it.
//!
//! Intervals cannot see that `x·x` outgrows `5·x`, since they do not know that both have the same `x`. Here the definitions
//! are multiplied out. Beyond the bound of Fujiwara (1916) on its roots, a polynomial has the sign of its leading term.

use super::interval::{INFINITE, Interval, VAST, root};
use super::propagate;
use super::rules::{Empty, Intervals};
use crate::HashMap;
use crate::model::{Comparison, Control, Function, Model, Relation, VarId};

const MOST_DEGREE: usize = 32;
/// How deep definitions are followed.
const MOST_DEPTH: usize = 200;
/// How many variables are tried beyond all their roots. Each takes two passes over the model.
const MOST_TRIED: usize = 8;

/// Whatever does not depend on `base` is in the coefficients, which are by rising power. There is at least one.
#[derive(Clone)]
struct Polynomial {
    base: VarId,
    coefficients: Vec<Interval>,
}

impl Polynomial {
    fn constant(base: VarId, value: Interval) -> Self {
        Self { base, coefficients: vec![value] }
    }

    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Adds `factor · x^shift · other`.
    fn add(&mut self, other: &Self, factor: Interval, shift: usize) {
        self.coefficients.resize(self.coefficients.len().max(other.degree() + shift + 1), Interval::point(0));
        for (sum, &term) in self.coefficients[shift..].iter_mut().zip(&other.coefficients) {
            *sum = *sum + factor * term;
        }
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::constant(self.base, Interval::point(0));
        self.coefficients.iter().enumerate().for_each(|(power, &factor)| product.add(other, factor, power));
        product
    }

    /// The values of the base for which the polynomial may lie within `range`.
    fn support(&self, range: Interval) -> Interval {
        let reach = |direction: i128| {
            let turned =
                |(power, &c): (usize, &Interval)| if direction < 0 && power % 2 == 1 { -c } else { c };
            let coefficients = || self.coefficients.iter().enumerate().map(turned);
            last_at_most(coefficients(), range.max).min(last_at_most(coefficients().map(|c| -c), -range.min))
        };
        Interval::new(-reach(-1), reach(1))
    }
}

/// A natural number beyond which the polynomial exceeds `most`, or infinity.
fn last_at_most(coefficients: impl Iterator<Item = Interval>, most: i128) -> i128 {
    let mut least: Vec<i128> = coefficients.map(|c| c.min).collect();
    least[0] = (Interval::at_least(least[0]) + -Interval::at_most(most)).min;
    while least.pop_if(|c| *c == 0).is_some() {}
    let Some((&leading @ 1.., others)) = least.split_last() else { return INFINITE };
    let reach = |(power, &c): (usize, &i128)| match c {
        0.. => 0,
        _ if c <= -VAST => INFINITE,
        _ => (2 * (root(-c / leading + 1, (others.len() - power) as i128) + 1)).min(VAST),
    };
    others.iter().enumerate().map(reach).max().unwrap_or(0)
}

/// Multiplies out the definitions of the variables that have no finite interval.
struct Expander<'a> {
    definitions: HashMap<VarId, &'a Relation>,
    intervals: &'a Intervals,
    known: HashMap<VarId, Polynomial>,
}

impl<'a> Expander<'a> {
    fn new(model: &'a Model, intervals: &'a Intervals) -> Self {
        let always = model.constraints.iter().filter(|constraint| constraint.control == Control::Always);
        let definitions = always.filter_map(|constraint| match constraint.relation {
            Relation::Equals(Function::Times(..) | Function::Pow(..), z) => Some((z, &constraint.relation)),
            Relation::Linear { comparison: Comparison::Eq, .. } => {
                Some((constraint.defines?, &constraint.relation))
            }
            _ => None,
        });
        Self { definitions: definitions.collect(), intervals, known: HashMap::default() }
    }

    /// `x` as an operand: a constant, its definition, or else itself.
    fn operand(&mut self, x: VarId, depth: usize) -> Polynomial {
        if !self.intervals[x].is_infinite() {
            return Polynomial::constant(x, self.intervals[x]);
        }
        if let Some(known) = self.known.get(&x) {
            return known.clone();
        }
        // A cycle of definitions ends here.
        self.known.insert(x, Polynomial { base: x, coefficients: [0, 1].map(Interval::point).into() });
        let is_finite = |it: &Polynomial| it.coefficients.iter().all(|c| !c.is_infinite());
        let defined = self.definition(x, depth + 1).filter(is_finite);
        self.known.extend(defined.map(|polynomial| (x, polynomial)));
        self.known[&x].clone()
    }

    fn definition(&mut self, z: VarId, depth: usize) -> Option<Polynomial> {
        let polynomial = match **self.definitions.get(&z).filter(|_| depth < MOST_DEPTH)? {
            Relation::Equals(Function::Times(x, y), _) => {
                let factors = self.with_one_base(&[x, y], depth)?;
                factors[0].times(&factors[1])
            }
            Relation::Equals(Function::Pow(x, y), _) => {
                let exponent = self.intervals[y].value().filter(|y| (1..=MOST_DEGREE as i128).contains(y))?;
                let base = self.operand(x, depth);
                (1..exponent).fold(base.clone(), |power, _| power.times(&base))
            }
            Relation::Linear { ref terms, rhs, .. } => {
                let (own, others): (Vec<_>, Vec<_>) = terms.iter().partition(|term| term.1 == z);
                let [(sign @ (-1 | 1), _)] = own[..] else { return None };
                let mut sum = self.sum(&others, depth)?;
                sum.coefficients[0] = sum.coefficients[0] + -Interval::point(rhs);
                sum.times(&Polynomial::constant(z, Interval::point(-sign)))
            }
            _ => return None,
        };
        (polynomial.degree() <= MOST_DEGREE).then_some(polynomial)
    }

    fn sum(&mut self, terms: &[(i64, VarId)], depth: usize) -> Option<Polynomial> {
        let operands = self.with_one_base(&Vec::from_iter(terms.iter().map(|term| term.1)), depth)?;
        let mut sum = Polynomial::constant(operands[0].base, Interval::point(0));
        terms.iter().zip(&operands).for_each(|(term, operand)| sum.add(operand, Interval::point(term.0), 0));
        Some(sum)
    }

    /// The operands in the base of the one of highest degree. Those in another count as their intervals. None if there
    /// are none.
    fn with_one_base(&mut self, vars: &[VarId], depth: usize) -> Option<Vec<Polynomial>> {
        let operands: Vec<Polynomial> = vars.iter().map(|&x| self.operand(x, depth)).collect();
        let base = operands.iter().max_by_key(|operand| operand.degree())?.base;
        let rebased = |(operand, &x): (Polynomial, &VarId)| {
            if operand.base == base { operand } else { Polynomial::constant(base, self.intervals[x]) }
        };
        Some(operands.into_iter().zip(vars).map(rebased).collect())
    }
}

/// `base` lies within the interval, if the Boolean, where there is one, has that value.
struct Finding {
    condition: Option<(VarId, bool)>,
    base: VarId,
    within: Interval,
}

fn findings(model: &Model, intervals: &Intervals) -> Vec<Finding> {
    let (mut expander, mut found) = (Expander::new(model, intervals), Vec::new());
    let mut note = |condition, polynomial: &Polynomial, range: Interval| {
        let within = polynomial.support(range);
        if polynomial.degree() > 1 && within != Interval::ALL {
            found.push(Finding { condition, base: polynomial.base, within });
        }
    };
    for z in model.var_ids() {
        expander.definition(z, 0).inspect(|polynomial| note(None, polynomial, intervals[z]));
    }
    for constraint in &model.constraints {
        let Relation::Linear { ref terms, comparison, rhs } = constraint.relation else { continue };
        let Some(sum) = expander.sum(terms, 0) else { continue };
        let [if_true, if_false] = match comparison {
            Comparison::Le => [Interval::at_most(rhs.into()), Interval::at_least(i128::from(rhs) + 1)],
            Comparison::Eq => [Interval::point(rhs), Interval::ALL],
            Comparison::Ne => [Interval::ALL, Interval::point(rhs)],
        };
        match constraint.control {
            Control::Always => note(None, &sum, if_true),
            Control::If(b) => note(Some((b, true)), &sum, if_true),
            Control::Iff(b) => {
                note(Some((b, true)), &sum, if_true);
                note(Some((b, false)), &sum, if_false);
            }
        }
    }
    found
}

/// Narrows the intervals, which are at their fixpoint, by what the polynomials allow.
pub fn bound_variables(model: &Model, intervals: &mut Intervals) -> Result<(), Empty> {
    let mut findings = findings(model, intervals);
    findings.sort_by_key(|finding| finding.base);
    for finding in findings.iter().filter(|finding| finding.condition.is_none()) {
        intervals.narrow(finding.base, finding.within)?;
    }
    propagate(model, intervals)?;
    let is_conditional = |same: &&[Finding]| same.iter().any(|finding| finding.condition.is_some());
    for same in findings.chunk_by(|a, b| a.base == b.base).filter(is_conditional).take(MOST_TRIED) {
        let ends = same.iter().flat_map(|finding| [-finding.within.min, finding.within.max]);
        let last = ends.filter(|&end| end < VAST).max().unwrap_or(0);
        for turn in [|interval| interval, |interval: Interval| -interval] {
            let beyond = suppose(model, intervals.clone(), same, turn(Interval::at_least(last + 1)));
            intervals.narrow(
                same[0].base,
                turn(Interval::at_most(last)).hull(beyond.unwrap_or(Interval::EMPTY)),
            )?;
        }
    }
    propagate(model, intervals)
}

/// Where the base of the findings can lie, if it is this far out.
fn suppose(
    model: &Model,
    mut intervals: Intervals,
    findings: &[Finding],
    beyond: Interval,
) -> Result<Interval, Empty> {
    intervals.narrow(findings[0].base, beyond)?;
    let refuted = findings.iter().filter(|finding| finding.within.meet(beyond).is_empty());
    for (b, truth) in refuted.filter_map(|finding| finding.condition) {
        intervals.narrow(b, Interval::point(!truth))?;
    }
    propagate(model, &mut intervals).map(|()| intervals[findings[0].base])
}
