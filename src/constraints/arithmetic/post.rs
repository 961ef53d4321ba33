//! Arithmetic functions: each is a view that a variable equals.

use super::long_maximum::LongMaximum;
use super::{Equal, Unequal};
use crate::constraints::{Context, Posted, Poster, Reification};
use crate::kernel::{Atom, Cost, State};
use crate::model::{Comparison, Function, VarId};
use crate::views::{Abs, Binary, Bounds, Div, IntVar, Max, MaxOf, Mod, Operator, Pow, Square, Times, View};

/// A function of one variable with at most this many values may be tabulated.
const TABULATED: u64 = 512;

impl dyn Context + '_ {
    /// `result = function`. With `by_value`, the result's single values matter, not only its bounds.
    pub fn function(
        &mut self,
        function: &Function,
        result: VarId,
        reified: Reification,
        by_value: bool,
    ) -> Posted {
        let z = self.int(result);
        let target = Target { z, reified, by_value };
        match *function {
            Function::Abs(x) => {
                let x = self.int(x);
                self.unary_function(x, |x| Bounds::point(x.abs()), target)
                    .unwrap_or_else(|| self.equal(Abs(x), target))
            }
            Function::Times(x, y) => {
                let (x, y) = (self.int(x), self.int(y));
                self.times(x, y, target)
            }
            Function::Div(x, y) | Function::Mod(x, y) => {
                let (x, y) = (self.int(x), self.int(y));
                self.division(x, y, matches!(function, Function::Mod(..)), target)
            }
            Function::Pow(x, y) => {
                let (x, y) = (self.int(x), self.int(y));
                if y.value(self.store()) == Some(2) {
                    self.times(x, x, target)
                } else {
                    let target = self.where_defined(&[x.differs(0), y.at_least(0)], target)?;
                    self.binary::<Pow>(x, y, target)
                }
            }
            Function::Max(ref vars) => {
                let operands = self.ints(vars);
                self.maximum(operands, z, reified)
            }
            Function::Min(ref vars) => {
                let operands = self.ints(vars).into_iter().map(|x| -x).collect();
                self.maximum(operands, -z, reified)
            }
            Function::Element { index, first, ref array } => {
                let index = self.int(index);
                self.indexed(&[(index, first, array.len())], array, target)
            }
            Function::Element2d { row, column, first, width, ref array } => {
                let (row, column, height) =
                    (self.int(row), self.int(column), array.len().checked_div(width as usize).unwrap_or(0));
                self.indexed(&[(row, first.0, height), (column, first.1, width as usize)], array, target)
            }
        }
    }
}

impl Poster {
    /// A view's bounds say nothing of where its function is undefined, which is where none of `atoms`
    /// holds. There the relation is false, and the target returned asks nothing of the view.
    fn where_defined(&mut self, atoms: &[Atom], mut target: Target) -> Posted<Target> {
        let Reification { if_true, if_false } = target.reified;
        self.clause(atoms.iter().copied().chain([!if_true]))?;
        if if_false != Atom::FALSE && !atoms.iter().any(|&atom| self.store().is_true(atom)) {
            let differs = self.new_atom();
            self.clause([!differs, if_false])?;
            self.clause(atoms.iter().copied().chain([!differs]))?;
            atoms.iter().try_for_each(|&atom| self.clause([!if_false, !atom, differs]))?;
            target.reified.if_false = differs;
        }
        Ok(target)
    }

    fn equal(&mut self, function: impl View + Clone + 'static, target: Target) -> Posted {
        self.equal_at(Cost::Constant, function, target.z, target.reified)
    }

    fn equal_at(
        &mut self,
        cost: Cost,
        function: impl View + Clone + 'static,
        result: IntVar,
        reified: Reification,
    ) -> Posted {
        if reified.if_false != Atom::FALSE {
            self.post(Unequal { condition: reified.if_false, function: function.clone(), result })?;
        }
        self.post(Equal { condition: reified.if_true, function, result, cost })
    }

    /// Posts a function of one variable as a table, if that is wanted and small.
    fn unary_function(&mut self, x: IntVar, image: impl Fn(i64) -> Bounds, target: Target) -> Option<Posted> {
        if !target.by_value || target.reified.if_true != Atom::TRUE || x.size(self.store()) > TABULATED {
            return None;
        }
        let entries = x.values(self.store()).map(|value| (value, image(value).min)).collect();
        Some(self.lookup(x, entries, target.z, true))
    }

    fn binary<O: Operator + Clone + 'static>(&mut self, x: IntVar, y: IntVar, target: Target) -> Posted {
        let tabulated = match (x.value(self.store()), y.value(self.store())) {
            (_, Some(b)) => self.unary_function(x, |a| O::image(Bounds::point(a), Bounds::point(b)), target),
            (Some(a), _) => self.unary_function(y, |b| O::image(Bounds::point(a), Bounds::point(b)), target),
            _ if x == y => self.unary_function(x, |a| O::image(Bounds::point(a), Bounds::point(a)), target),
            _ => None,
        };
        tabulated.unwrap_or_else(|| self.equal(Binary::<O, _, _>::new(x, y), target))
    }

    fn times(&mut self, x: IntVar, y: IntVar, target: Target) -> Posted {
        let Target { z, reified, .. } = target;
        let is_boolean = |x: IntVar| x.bounds(self.store()) == Bounds::new(0, 1);
        if is_boolean(x) && is_boolean(y) && reified.if_true == Atom::TRUE {
            self.confine(z, 0, 1)?;
            return self.any(&[x.at_most(0), y.at_most(0)], Reification::iff(z.at_most(0)));
        }
        for (factor, other) in [(x, y), (y, x)] {
            if let Some(a) = factor.value(self.store()) {
                return self.linear([(a.into(), other), (-1, z)], Comparison::Eq, 0, reified);
            }
        }
        if x == -y {
            return self.times(y, y, Target { z: -z, ..target });
        }
        if x != y {
            return self.binary::<Times>(x, y, target);
        }
        let square = |a| Times::image(Bounds::point(a), Bounds::point(a));
        self.unary_function(x, square, target).unwrap_or_else(|| self.equal(Square(x), target))
    }

    fn division(&mut self, x: IntVar, y: IntVar, remainder: bool, target: Target) -> Posted {
        let target = self.where_defined(&[y.differs(0)], target)?;
        // By a constant, and with one sign, division is linear, which is quick and cannot creep.
        let dividend = x.bounds(self.store());
        if let Some(divisor @ 1..) = y.value(self.store())
            && dividend.min >= 0
            && self.store().is_true(target.reified.if_true)
            && (x.size(self.store()) > TABULATED || !(remainder || target.by_value))
        {
            let (d, always) = (i128::from(divisor), Reification::ALWAYS);
            if remainder {
                let quotient = self.new_int(dividend.min / divisor, dividend.max / divisor);
                self.confine(target.z, 0, divisor - 1)?;
                return self.linear([(d, quotient), (1, target.z), (-1, x)], Comparison::Eq, 0, always);
            }
            self.linear([(d, target.z), (-1, x)], Comparison::Le, 0, always)?;
            return self.linear([(1, x), (-d, target.z)], Comparison::Le, d - 1, always);
        }
        if remainder { self.binary::<Mod>(x, y, target) } else { self.binary::<Div>(x, y, target) }
    }

    pub fn maximum(&mut self, mut operands: Vec<IntVar>, result: IntVar, reified: Reification) -> Posted {
        operands.sort_unstable_by_key(|x| (x.signed(), x.offset()));
        operands.dedup();
        let store = self.store();
        let Some(highest) = operands.iter().copied().max_by_key(|x| x.min(store)) else {
            return self.require(!reified.if_true);
        };
        operands.retain(|&x| x == highest || x.max(store) > highest.min(store));
        match operands[..] {
            [x] => self.linear([(1, x), (-1, result)], Comparison::Eq, 0, reified),
            [x, y] => self.equal_at(Cost::Constant, Max(x, y), result, reified),
            _ if operands.len() >= self.tuning.least_long_array && reified == Reification::ALWAYS => {
                self.post_with(|store| LongMaximum::new(store, operands.into(), result))
            }
            _ => self.equal_at(Cost::Linear, MaxOf(operands.into()), result, reified),
        }
    }
}

/// What a function is to equal, and how.
#[derive(Clone, Copy)]
pub struct Target {
    pub z: IntVar,
    pub reified: Reification,
    /// The result's single values matter, not only its bounds.
    pub by_value: bool,
}
