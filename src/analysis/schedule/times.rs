//! The variables that are points in time.
//!
//! Each task has one *time*. A variable that equations tie to it, such as its end or the start of one of its options, is
//! that time plus *amounts*: variables that choices own. Rewriting a row in these terms shows whether it is a precedence.

use smallvec::SmallVec;

use super::choices::Choices;
use super::{Deduction, MODEST};
use crate::analysis::Alias;
use crate::model::{Comparison, Relation, VarId};

/// A row with more variables that no choice owns is no precedence, even through the duration of a `span`.
const MOST_TIMES: usize = 4;

type Terms<T> = SmallVec<[(i64, T); 2]>;

/// A linear expression. No task or root occurs twice, and no coefficient is 0.
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub times: Terms<usize>,
    pub amounts: Terms<VarId>,
    /// The roots that are neither, so far.
    pub unknown: Terms<VarId>,
    pub constant: i64,
}

impl Form {
    pub fn time(task: usize) -> Self {
        Self { times: [(1, task)].into_iter().collect(), ..Self::default() }
    }

    /// `self + factor · other`. None if a number gets too large.
    pub fn plus(mut self, factor: i64, other: &Self) -> Option<Self> {
        other.times.iter().try_for_each(|&(a, task)| add(&mut self.times, factor.checked_mul(a)?, task))?;
        other.amounts.iter().try_for_each(|&(a, x)| add(&mut self.amounts, factor.checked_mul(a)?, x))?;
        other.unknown.iter().try_for_each(|&(a, x)| add(&mut self.unknown, factor.checked_mul(a)?, x))?;
        self.constant = self.constant.checked_add(factor.checked_mul(other.constant)?)?;
        Some(self)
    }

    /// The task whose time it is, up to amounts.
    pub fn task(&self) -> Option<usize> {
        if let ([(1, task)], []) = (&self.times[..], &self.unknown[..]) { Some(*task) } else { None }
    }

    /// The tasks that `self ≤ 0` puts before and after each other.
    pub fn precedence(&self) -> Option<(usize, usize)> {
        match (&self.times[..], &self.unknown[..]) {
            (&[(1, before), (-1, after)] | &[(-1, after), (1, before)], []) => Some((before, after)),
            _ => None,
        }
    }

    pub fn is_amount(&self) -> bool {
        self.times.is_empty() && self.unknown.is_empty()
    }
}

fn add<T: Copy + PartialEq>(terms: &mut Terms<T>, coefficient: i64, item: T) -> Option<()> {
    match terms.iter().position(|term| term.1 == item) {
        Some(at) if terms[at].0.checked_add(coefficient)? == 0 => drop(terms.remove(at)),
        Some(at) => terms[at].0 += coefficient,
        None => terms.extend((coefficient != 0).then_some((coefficient, item))),
    }
    (coefficient.unsigned_abs() <= MODEST as u64).then_some(())
}

pub struct Times<'a> {
    pub deduction: &'a Deduction<'a>,
    pub choices: &'a Choices,
    /// By task: the variable that is its time.
    pub tasks: Vec<Option<Alias>>,
    /// The roots that have a meaning, in the order in which they got it.
    pub meanings: Vec<(VarId, Form)>,
    /// By root: its place in `meanings`.
    places: Vec<Option<u32>>,
    /// By constraint: whether it is linear, and has few variables that no choice owns.
    pub is_short: Vec<bool>,
}

impl<'a> Times<'a> {
    pub fn new(deduction: &'a Deduction<'a>, choices: &'a Choices) -> Self {
        let (model, aliases) = (deduction.analysis.model, &deduction.analysis.aliases);
        let is_open = |x: VarId| deduction.value(x).is_none() && choices.owner(aliases.of(x).root).is_none();
        let is_short = model.constraints.iter().map(|constraint| match &constraint.relation {
            Relation::Linear { terms, .. } => {
                terms.iter().filter(|term| is_open(term.1)).count() <= MOST_TIMES
            }
            _ => false,
        });
        let places = vec![None; model.variables.len()];
        Self {
            deduction,
            choices,
            tasks: Vec::new(),
            meanings: Vec::new(),
            places,
            is_short: is_short.collect(),
        }
    }

    /// `Σ terms - rhs`.
    pub fn form(&self, terms: &[(i64, VarId)], rhs: i64) -> Option<Form> {
        self.deduction.spend(6 + terms.len() * (3 + terms.len() / 16))?;
        terms.iter().try_fold(
            Form { constant: rhs.checked_neg()?, ..Form::default() },
            |mut form, &(a, x)| {
                let alias = self.deduction.analysis.aliases.of(x);
                let value = self.deduction.value(x);
                form.constant = form.constant.checked_add(a.checked_mul(value.unwrap_or(alias.offset))?)?;
                let (a, root) = (a.checked_mul(alias.sign())?, alias.root);
                match self.places[root.index()] {
                    _ if value.is_some() => {}
                    Some(place) => return form.plus(a, &self.meanings[place as usize].1),
                    None if self.choices.owner(root).is_some() => add(&mut form.amounts, a, root)?,
                    None => add(&mut form.unknown, a, root)?,
                }
                Some(form)
            },
        )
    }

    pub fn of(&self, x: VarId) -> Option<Form> {
        self.form(&[(1, x)], 0)
    }

    pub fn is_unknown(&self, x: VarId) -> bool {
        self.of(x).is_some_and(|form| !form.unknown.is_empty())
    }

    pub fn add_task(&mut self, time: Option<Alias>) -> usize {
        self.tasks.push(time);
        self.tasks.len() - 1
    }

    /// Makes a variable the time of a new task, unless it has a meaning already.
    pub fn anchor(&mut self, x: VarId) {
        if self.is_unknown(x) {
            let task = self.add_task(Some(self.deduction.analysis.aliases.of(x)));
            self.define(x, &Form::time(task));
        }
    }

    /// Gives a variable a meaning unless it has one, and so all that equations tie to it.
    pub fn define(&mut self, x: VarId, meaning: &Form) {
        let mut next = self.meanings.len();
        self.solve(self.of(x).and_then(|form| form.plus(-1, meaning)));
        while let Some(&(root, _)) = self.meanings.get(next) {
            next += 1;
            for (index, constraint) in self.deduction.constraints_on(root) {
                if let Relation::Linear { terms, comparison: Comparison::Eq, rhs } = &constraint.relation
                    && self.is_short[index]
                    && self.deduction.is_enforced(constraint)
                {
                    self.solve(self.form(terms, *rhs).filter(|form| form.times.len() == 1));
                }
            }
        }
    }

    /// Gives the one unknown root of `form = 0` its meaning.
    fn solve(&mut self, form: Option<Form>) -> Option<()> {
        let mut form = form?;
        let [(sign @ (1 | -1), root)] = std::mem::take(&mut form.unknown)[..] else { return None };
        let meaning = Form::default().plus(-sign, &form)?;
        self.places[root.index()] = Some(self.meanings.len() as u32);
        self.meanings.push((root, meaning));
        Some(())
    }

    /// Makes times of the unknown roots of a form, if it then is a difference of two.
    pub fn anchor_difference(&mut self, form: &Form) {
        let signs = || form.times.iter().map(|term| term.0).chain(form.unknown.iter().map(|term| term.0));
        let is_wide = |x: VarId| self.deduction.analysis.aliases.domain(x).len() > 2;
        if signs().count() == 2
            && [1, -1].iter().all(|&sign| signs().any(|a| a == sign))
            && form.unknown.iter().all(|term| is_wide(term.1))
        {
            // What is pushed is a start, where what pushes may be an end.
            for sign in [-1, 1] {
                form.unknown.iter().filter(|term| term.0 == sign).for_each(|term| self.anchor(term.1));
            }
        }
    }
}
