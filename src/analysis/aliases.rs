//! Variables that are each other up to sign and offset, and the domain that each such class is left with.

use std::sync::Arc;

use crate::HashMap;
use crate::model::{Comparison, Constraint, Control, Function, IntSet, LIMIT, Model, Relation, VarId};

/// Offsets stay far enough below the limit on values that any number of them can be added to one.
const MAX_OFFSET: i128 = 1 << 58;

/// `±root + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alias {
    pub root: VarId,
    pub negated: bool,
    pub offset: i64,
}

impl Alias {
    pub fn sign(self) -> i64 {
        if self.negated { -1 } else { 1 }
    }

    /// The alias's value when its root has `value`.
    pub fn of_root(self, value: i64) -> i64 {
        self.sign() * value + self.offset
    }

    /// The root's value when the alias has `value`.
    pub fn to_root(self, value: i64) -> i64 {
        self.sign() * (value - self.offset)
    }

    fn after(self, inner: Self) -> Self {
        Self { root: inner.root, negated: self.negated != inner.negated, offset: self.of_root(inner.offset) }
    }
}

/// `Σ coefficient · root + constant`, with no root twice, none fixed, and no coefficient 0.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<(i128, VarId)>,
    pub constant: i128,
}

type Table = (Arc<[VarId]>, Arc<IntSet>);

pub struct Aliases {
    links: Vec<Alias>,
    /// For a root: the greatest offset in its class.
    spreads: Vec<i64>,
    /// For a root: what the declarations and unary constraints of its class leave.
    domains: Vec<IntSet>,
    /// By address: a shared array of constants, which is held so that no other can take that address, and its values.
    tables: HashMap<usize, Table>,
    /// By constraint: the aliases and domains say all that it does.
    pub absorbed: Vec<bool>,
}

impl Aliases {
    pub fn find(model: &Model) -> Self {
        let mut aliases = Self {
            links: model.var_ids().map(|root| Alias { root, negated: false, offset: 0 }).collect(),
            spreads: vec![0; model.variables.len()],
            domains: model.variables.iter().map(|variable| variable.domain.clone()).collect(),
            tables: HashMap::default(),
            absorbed: Vec::new(),
        };
        let absorbed =
            model.constraints.iter().map(|constraint| aliases.absorb(constraint).is_some()).collect();
        for x in model.var_ids() {
            aliases.compress(x);
        }
        Self { absorbed, ..aliases }
    }

    pub fn of(&self, x: VarId) -> Alias {
        let mut alias = self.links[x.index()];
        while self.links[alias.root.index()].root != alias.root {
            alias = alias.after(self.links[alias.root.index()]);
        }
        alias
    }

    pub fn domain(&self, root: VarId) -> &IntSet {
        &self.domains[root.index()]
    }

    pub fn value(&self, x: VarId) -> Option<i64> {
        let alias = self.of(x);
        self.domain(alias.root).value().map(|value| alias.of_root(value))
    }

    /// Whether some variable is left with no value.
    pub fn is_infeasible(&self) -> bool {
        self.links.iter().any(|link| self.domain(self.of(link.root).root).is_empty())
    }

    /// The sum in terms of roots; none if it overflows.
    pub fn sum(&self, terms: &[(i64, VarId)]) -> Option<Sum> {
        let mut sum = Sum { terms: Vec::with_capacity(terms.len()), constant: 0 };
        for &(a, x) in terms {
            let (a, alias) = (i128::from(a), self.of(x));
            let fixed = self.domain(alias.root).value();
            sum.constant = sum
                .constant
                .checked_add(a * i128::from(fixed.map_or(alias.offset, |value| alias.of_root(value))))?;
            if fixed.is_none() {
                sum.terms.push((a * i128::from(alias.sign()), alias.root));
            }
        }
        sum.terms.sort_by_key(|term| term.1);
        sum.terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        sum.terms.retain(|term| term.0 != 0);
        Some(sum)
    }

    /// Makes room for one more variable.
    pub fn append(&mut self, domain: IntSet) -> VarId {
        let root = VarId(self.links.len() as u32);
        self.links.push(Alias { root, negated: false, offset: 0 });
        self.spreads.push(0);
        self.domains.push(domain);
        root
    }

    fn compress(&mut self, mut x: VarId) {
        let mut alias = self.of(x);
        while x != alias.root {
            let link = std::mem::replace(&mut self.links[x.index()], alias);
            // x = ±parent + link.offset = ±root + alias.offset
            alias = Alias {
                root: alias.root,
                negated: alias.negated != link.negated,
                offset: link.to_root(alias.offset),
            };
            x = link.root;
        }
    }

    /// Takes in what the constraint says of aliases and domains; some if that is all that it says.
    pub fn absorb(&mut self, constraint: &Constraint) -> Option<()> {
        match (&constraint.relation, constraint.control) {
            (Relation::Member(x, set), Control::Always) => {
                self.restrict(self.of(*x), set);
                Some(())
            }
            // Not absorbed, but a variable that starts with its gaps need not lose them value by value.
            (
                Relation::Equals(Function::Element { array, .. } | Function::Element2d { array, .. }, result),
                Control::Always,
            ) => {
                let values = self.values_of(array)?;
                self.restrict(self.of(*result), &values);
                None
            }
            (Relation::Odd(vars), Control::Always) if vars.len() == 2 => {
                self.absorb_equation(&[(1, vars[0]), (1, vars[1])], 1)
            }
            (Relation::Linear { terms, comparison: Comparison::Eq, rhs }, Control::Always)
                if terms.len() <= 3 =>
            {
                self.absorb_equation(terms, *rhs)
            }
            _ => None,
        }
    }

    /// None unless all entries are fixed. Many look-ups share one array, which is gone through once.
    fn values_of(&mut self, array: &Arc<[VarId]>) -> Option<Arc<IntSet>> {
        let address = array.as_ptr().addr();
        if let Some((_, values)) = self.tables.get(&address) {
            return Some(Arc::clone(values));
        }
        let values = Arc::new(array.iter().map(|&x| self.value(x)).collect::<Option<IntSet>>()?);
        if Arc::strong_count(array) > 1 {
            self.tables.insert(address, (Arc::clone(array), Arc::clone(&values)));
        }
        Some(values)
    }

    fn absorb_equation(&mut self, terms: &[(i64, VarId)], rhs: i64) -> Option<()> {
        terms.iter().for_each(|&(_, x)| self.compress(x));
        let sum = self.sum(terms)?;
        let rhs = i128::from(rhs).checked_sub(sum.constant)?;
        match sum.terms[..] {
            [(a, x)] if rhs % a == 0 => {
                let value =
                    i64::try_from(rhs / a).ok().filter(|value| value.unsigned_abs() <= LIMIT as u64)?;
                self.restrict(self.of(x), &IntSet::range(value, value));
                Some(())
            }
            [(a, x), (b, y)] if a.abs() == b.abs() && rhs % a == 0 => self.merge(y, a == b, rhs / b, x),
            _ => None,
        }
    }

    /// Makes the root `x` an alias of another: `x = ±root + offset`.
    fn merge(&mut self, x: VarId, negated: bool, offset: i128, root: VarId) -> Option<()> {
        let spread = offset
            .checked_abs()?
            .checked_add(self.spreads[x.index()].into())
            .filter(|&spread| spread <= MAX_OFFSET)?;
        let alias = Alias { root, negated, offset: offset as i64 };
        self.spreads[root.index()] = self.spreads[root.index()].max(spread as i64);
        self.links[x.index()] = alias;
        let domain = std::mem::take(&mut self.domains[x.index()]);
        self.restrict(alias, &domain);
        Some(())
    }

    pub fn restrict(&mut self, alias: Alias, values: &IntSet) {
        let of_root = IntSet::from_ranges(values.ranges().iter().map(|&(min, max)| {
            let (a, b) = (alias.to_root(min), alias.to_root(max));
            (a.min(b), a.max(b))
        }));
        let domain = &mut self.domains[alias.root.index()];
        *domain = domain.intersection(&of_root);
    }
}
