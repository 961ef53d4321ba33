//! Box views and the consistencies, written from their definitions with no regard for speed.

use fastrand::Rng;

use super::{Consistency, Root, Shape};

type Interval = (i64, i64);
/// Sorted, and never empty.
type Domain = Vec<i64>;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Scale(i64),
    Sum,
    Product,
    Abs,
    Square,
    Min,
    Max,
}

impl Op {
    fn image(self, operands: &[Interval]) -> Interval {
        let (low, high) = operands[0];
        let fold = |f: fn(i64, i64) -> i64| {
            operands[1..].iter().fold((low, high), |all, one| (f(all.0, one.0), f(all.1, one.1)))
        };
        let hull =
            |values: &[i64]| values.iter().fold((i64::MAX, i64::MIN), |(l, h), &v| (l.min(v), h.max(v)));
        let telling = [low, high, 0.clamp(low, high)];
        match self {
            Self::Scale(factor) => hull(&[low * factor, high * factor]),
            Self::Sum => fold(|x, y| x + y),
            Self::Min => fold(i64::min),
            Self::Max => fold(i64::max),
            Self::Abs => hull(&telling.map(i64::abs)),
            Self::Square => hull(&telling.map(|x| x * x)),
            Self::Product => {
                let (least, most) = operands[1];
                hull(&[low * least, low * most, high * least, high * most])
            }
        }
    }
}

#[derive(Debug)]
pub enum Expr {
    Constant(i64),
    Variable(usize),
    Apply(Op, Vec<Expr>),
}

impl Expr {
    pub fn shape(&self) -> Shape {
        let (op, operands) = match self {
            Self::Constant(_) => return Shape::Constant,
            Self::Variable(index) => return Shape::Variable(*index as u32),
            Self::Apply(op, operands) => (op, operands),
        };
        let operand = |i: usize| Box::new(operands[i].shape());
        match op {
            Op::Scale(factor) => Shape::Scale(*factor, operand(0)),
            Op::Sum => Shape::Sum(operands.iter().map(Self::shape).collect()),
            Op::Product => Shape::Product(operand(0), operand(1)),
            Op::Abs => Shape::Abs(operand(0)),
            Op::Square => Shape::Square(operand(0)),
            Op::Min | Op::Max => Shape::Extremum(operands.iter().map(Self::shape).collect()),
        }
    }

    fn bounds(&self, domains: &[Domain]) -> Interval {
        match self {
            Self::Constant(value) => (*value, *value),
            Self::Variable(index) => (domains[*index][0], domains[*index][domains[*index].len() - 1]),
            Self::Apply(op, operands) => {
                op.image(&operands.iter().map(|x| x.bounds(domains)).collect::<Vec<_>>())
            }
        }
    }

    /// Tells the view of each limit separately. `None` is failure.
    fn narrow(&self, domains: &mut [Domain], (min, max): Interval) -> Option<()> {
        self.restrict(domains, (min, i64::MAX))?;
        self.restrict(domains, (i64::MIN, max))
    }

    fn restrict(&self, domains: &mut [Domain], (min, max): Interval) -> Option<()> {
        let (low, high) = self.bounds(domains);
        if min <= low && high <= max {
            return Some(());
        }
        match self {
            Self::Constant(_) => None,
            Self::Variable(index) => {
                domains[*index].retain(|value| (min..=max).contains(value));
                (!domains[*index].is_empty()).then_some(())
            }
            Self::Apply(op, operands) => operands.iter().enumerate().try_for_each(|(i, operand)| {
                let mut boxes: Vec<_> = operands.iter().map(|x| x.bounds(domains)).collect();
                let values = boxes[i].0..=boxes[i].1;
                let mut viable = |&value: &i64| {
                    boxes[i] = (value, value);
                    let (low, high) = op.image(&boxes);
                    low <= max && min <= high
                };
                operand.narrow(domains, (values.clone().find(&mut viable)?, values.rev().find(&mut viable)?))
            }),
        }
    }
}

#[derive(Debug)]
pub struct Instance<'a> {
    pub root: Root,
    pub left: &'a Expr,
    pub right: &'a Expr,
    pub domains: Vec<Domain>,
}

impl Instance<'_> {
    /// The fixpoint of the box views, unless they fail.
    pub fn propagate(mut self) -> Option<Self> {
        loop {
            let before = self.domains.clone();
            let (mut left, mut right) = (self.left.bounds(&before), self.right.bounds(&before));
            if self.root == Root::Le {
                (left.1, right.0) = (i64::MAX, i64::MIN);
            }
            self.left.narrow(&mut self.domains, right)?;
            self.right.narrow(&mut self.domains, left)?;
            if self.domains == before {
                return Some(self);
            }
        }
    }

    pub fn is(&self, consistency: Consistency) -> bool {
        let ends = |domain: &Domain| vec![domain[0], domain[domain.len() - 1]];
        let filled = |domain: &Domain| (domain[0]..=domain[domain.len() - 1]).collect();
        type Selection = fn(&Domain) -> Domain;
        let (checked, supporting): (Selection, Selection) = match consistency {
            Consistency::Sound => return true,
            Consistency::BoundsZ => (ends, filled),
            Consistency::BoundsD => (ends, Domain::clone),
            Consistency::Range => (Domain::clone, filled),
            Consistency::Domain => (Domain::clone, Domain::clone),
        };
        self.domains.iter().enumerate().all(|(index, domain)| {
            checked(domain).into_iter().all(|value| {
                let mut candidates: Vec<_> = self.domains.iter().map(supporting).collect();
                candidates[index] = vec![value];
                self.has_solution(&mut candidates)
            })
        })
    }

    fn has_solution(&self, domains: &mut [Domain]) -> bool {
        let (left, right) = (self.left.bounds(domains), self.right.bounds(domains));
        if left.0 > right.1 || self.root == Root::Eq && right.0 > left.1 {
            return false;
        }
        let Some(open) = domains.iter().position(|domain| domain.len() > 1) else { return true };
        let values = std::mem::take(&mut domains[open]);
        let found = values.iter().any(|&value| {
            domains[open] = vec![value];
            self.has_solution(domains)
        });
        domains[open] = values;
        found
    }
}

pub fn random_domain(random: &mut Rng) -> Domain {
    let mut domain: Domain = (0..random.usize(1..=5)).map(|_| random.i64(-5..=5)).collect();
    domain.sort_unstable();
    domain.dedup();
    domain
}

/// Numbers its variables from `variables` on, and now and then repeats one.
pub fn random_expr(random: &mut Rng, depth: u32, variables: &mut usize) -> Expr {
    if depth == 0 || random.u8(..4) == 0 {
        return match random.u8(..40) {
            0 if *variables > 0 => Expr::Variable(random.usize(..*variables)),
            0..12 => Expr::Constant(random.i64(-6..=6)),
            _ => Expr::Variable(std::mem::replace(variables, *variables + 1)),
        };
    }
    let (op, arity) = match random.u8(..11) {
        0..3 => (Op::Scale(random.i64(-3..=3)), 1),
        3..6 => (Op::Sum, random.usize(1..=3)),
        6 => (Op::Product, 2),
        7 | 8 => (Op::Abs, 1),
        9 => (Op::Square, 1),
        _ => (if random.bool() { Op::Min } else { Op::Max }, random.usize(1..=3)),
    };
    Expr::Apply(op, (0..arity).map(|_| random_expr(random, depth - 1, variables)).collect())
}
