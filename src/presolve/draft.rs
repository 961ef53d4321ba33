//! A model under revision: the original, the edits to it, and what is known of its variables.
//!
//! Domains belong to the roots of the aliases, and none is empty. The original is copied only at the end.

use std::ops::{Deref, Range};
use std::rc::Rc;

use super::dual::{Repairs, Weakened};
use crate::analysis::{Alias, Aliases};
use crate::model::{Comparison, Constraint, Control, IntSet, Model, Relation, Strength, VarId, Variable};

#[derive(Debug)]
pub struct Infeasible;

pub type Step<T = ()> = Result<T, Infeasible>;

/// A constraint that can be held while the draft changes.
#[derive(Clone)]
pub enum Held<'m> {
    Original(&'m Constraint),
    New(Rc<Constraint>),
}

impl Deref for Held<'_> {
    type Target = Constraint;

    fn deref(&self) -> &Constraint {
        match self {
            Self::Original(constraint) => constraint,
            Self::New(constraint) => constraint,
        }
    }
}

/// A root with two consecutive values takes the greater one, or the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub root: VarId,
    pub high: bool,
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { high: !self.high, ..self }
    }
}

/// Variables that presolve appends, and values that it picks, stay within this magnitude.
pub const MODERATE: i64 = 1 << 40;

pub struct Draft<'m> {
    pub original: &'m Model,
    pub aliases: Aliases,
    /// The size of the original.
    pub places: usize,
    pub changes: u64,
    pub weakened: Vec<Weakened>,
    /// See [`Restorer::sparse`](super::Restorer::sparse).
    pub sparse: Vec<VarId>,
    /// None for one that was dropped.
    constraints: Vec<Option<Held<'m>>>,
    /// The domains of the new variables.
    appended: Vec<IntSet>,
}

impl<'m> Draft<'m> {
    /// None if a domain is empty from the start.
    pub fn new(original: &'m Model) -> Option<Self> {
        let aliases = Aliases::find(original);
        (!aliases.is_infeasible()).then(|| Self {
            original,
            aliases,
            places: super::places(original),
            changes: 0,
            weakened: Vec::new(),
            sparse: Vec::new(),
            constraints: original.constraints.iter().map(|c| Some(Held::Original(c))).collect(),
            appended: Vec::new(),
        })
    }

    pub fn finish(self) -> (Model, Option<Repairs>) {
        let mut model = self.original.clone();
        for domain in self.appended {
            let name = format!("presolved{}", model.variables.len()).into();
            model.add_variable(Variable { name, domain, unbounded: false, introduced: true });
        }
        for root in model.var_ids().filter(|&x| self.aliases.of(x).root == x) {
            model.variables[root.index()].domain.clone_from(self.aliases.domain(root));
        }
        let mut edits = self.constraints.into_iter();
        model.constraints.retain_mut(|constraint| match edits.next().flatten() {
            Some(Held::New(new)) => {
                *constraint = Rc::unwrap_or_clone(new);
                true
            }
            kept => kept.is_some(),
        });
        model.constraints.extend(edits.flatten().map(|added| (*added).clone()));
        (model, Repairs::new(self.weakened, self.aliases))
    }

    pub fn indices(&self) -> Range<usize> {
        0..self.constraints.len()
    }

    /// None if it was dropped, or the aliases say all that it does.
    pub fn get(&self, index: usize) -> Option<Held<'m>> {
        self.constraints[index].clone().filter(|_| !self.aliases.absorbed[index])
    }

    pub fn constraints(&self) -> impl Iterator<Item = (usize, Held<'m>)> {
        self.indices().filter_map(|index| Some((index, self.get(index)?)))
    }

    pub fn variable_count(&self) -> usize {
        self.original.variables.len() + self.appended.len()
    }

    pub fn root(&self, x: VarId) -> VarId {
        self.aliases.of(x).root
    }

    pub fn bounds(&self, x: VarId) -> (i64, i64) {
        let alias = self.aliases.of(x);
        let (min, max) = self.aliases.domain(alias.root).bounds().expect("no domain is empty");
        let (a, b) = (alias.of_root(min), alias.of_root(max));
        (a.min(b), a.max(b))
    }

    /// Whether it has two values, consecutive and moderate.
    pub fn is_binary(&self, x: VarId) -> bool {
        let (min, max) = self.bounds(x);
        max == min + 1 && min.abs() < MODERATE
    }

    /// That a Boolean, which is not fixed, has this truth value.
    pub fn literal(&self, b: VarId, truth: bool) -> Literal {
        let alias = self.aliases.of(b);
        Literal { root: alias.root, high: truth != alias.negated }
    }

    /// The two literals of a clause that always holds and has no others.
    pub fn as_binary_clause(&self, constraint: &Constraint) -> Option<[Literal; 2]> {
        let (Relation::Any(literals), Control::Always) = (&constraint.relation, constraint.control) else {
            return None;
        };
        let [(a, p), (b, q)] = literals[..] else { return None };
        let is_open = |x| self.aliases.value(x).is_none();
        (is_open(a) && is_open(b) && self.root(a) != self.root(b))
            .then(|| [self.literal(a, p), self.literal(b, q)])
    }
}

/// Changes.
impl Draft<'_> {
    pub fn remove(&mut self, index: usize) {
        self.constraints[index] = None;
        self.changes += 1;
    }

    /// Gives a constraint another statement, with the annotations and the line that it had.
    pub fn rewrite(&mut self, index: usize, relation: Relation, control: Control) -> Step {
        let old = self.get(index).expect("only what is there is rewritten");
        // The hint follows its variable, for which another of its class may now stand.
        let mut defines = None;
        let mut visit = |x: VarId| {
            if old.defines.is_some_and(|hinted| self.root(hinted) == self.root(x)) {
                defines = Some(x);
            }
        };
        relation.for_each_var(&mut visit);
        if let Control::If(b) | Control::Iff(b) = control {
            visit(b);
        }
        self.put(index, Constraint { relation, control, defines, ..*old })
    }

    pub fn add(&mut self, relation: Relation) -> Step {
        self.add_as(relation, Strength::Default)
    }

    pub fn add_as(&mut self, relation: Relation, strength: Strength) -> Step {
        self.constraints.push(None);
        self.aliases.absorbed.push(false);
        let constraint = Constraint { strength, ..Constraint::new(relation, "presolve") };
        self.put(self.constraints.len() - 1, constraint)
    }

    fn put(&mut self, index: usize, constraint: Constraint) -> Step {
        self.aliases.absorbed[index] = self.aliases.absorb(&constraint).is_some();
        let mut is_empty = false;
        constraint.for_each_var(&mut |x| is_empty |= self.aliases.domain(self.root(x)).is_empty());
        self.constraints[index] = Some(Held::New(constraint.into()));
        self.changes += 1;
        if is_empty { Err(Infeasible) } else { Ok(()) }
    }

    /// Records that there is no solution.
    pub fn refute(&mut self) {
        self.add(Relation::Any([].into())).expect("it has no variable to lose its values");
    }

    pub fn restrict(&mut self, x: VarId, values: &IntSet) -> Step {
        let alias = self.aliases.of(x);
        let before = self.aliases.domain(alias.root).len();
        self.aliases.restrict(alias, values);
        let after = self.aliases.domain(alias.root).len();
        self.changes += u64::from(after < before);
        if after == 0 { Err(Infeasible) } else { Ok(()) }
    }

    pub fn fix(&mut self, x: VarId, value: i64) -> Step {
        self.restrict(x, &IntSet::range(value, value))
    }

    pub fn equate(&mut self, x: VarId, y: VarId) -> Step {
        self.add(Relation::Linear { terms: [(1, x), (-1, y)].into(), comparison: Comparison::Eq, rhs: 0 })
    }

    /// Makes two literals, whose roots are moderate, equivalent.
    pub fn equate_literals(&mut self, a: Literal, b: Literal) -> Step {
        let (a_min, b_min) = (self.bounds(a.root).0, self.bounds(b.root).0);
        let (sign, rhs) = if a.high == b.high { (-1, a_min - b_min) } else { (1, a_min + b_min + 1) };
        let terms = [(1, a.root), (sign, b.root)].into();
        self.add(Relation::Linear { terms, comparison: Comparison::Eq, rhs })
    }

    pub fn constant(&mut self, value: i64) -> VarId {
        self.append(IntSet::range(value, value))
    }

    /// Unlike the other new variables, it may reach beyond [`MODERATE`]. The range is not empty.
    pub fn new_int(&mut self, min: i64, max: i64) -> VarId {
        self.append(IntSet::range(min, max))
    }

    /// A variable that equals the alias, whose values are moderate.
    pub fn variable_for(&mut self, alias: Alias) -> Step<VarId> {
        if !alias.negated && alias.offset == 0 {
            return Ok(alias.root);
        }
        let (min, max) = self.bounds(alias.root);
        let (a, b) = (alias.of_root(min), alias.of_root(max));
        let x = self.append(IntSet::range(a.min(b), a.max(b)));
        let terms = [(1, x), (-alias.sign(), alias.root)].into();
        self.add(Relation::Linear { terms, comparison: Comparison::Eq, rhs: alias.offset })?;
        Ok(x)
    }

    /// A 0/1 variable that is 1 when the literal, whose root is moderate, holds.
    pub fn boolean_for(&mut self, Literal { root, high }: Literal) -> Step<VarId> {
        let min = self.bounds(root).0;
        self.variable_for(Alias { root, negated: !high, offset: if high { -min } else { min + 1 } })
    }

    fn append(&mut self, domain: IntSet) -> VarId {
        self.appended.push(domain.clone());
        self.aliases.append(domain)
    }
}
