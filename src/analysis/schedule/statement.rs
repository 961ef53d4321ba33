//! What the constraints of a model say about its tasks, as linear forms over times and amounts.

use super::choices::{Choices, users};
use super::disjunctions::{self, Disjunction, Guard, Row};
use super::times::{Form, Times};
use super::{Deduction, MOST_TASKS, Schedule};
use crate::analysis::Analysis;
use crate::constraints::alternative::Alternative;
use crate::constraints::cumulative::Cumulative;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::constraints::span::Span;
use crate::model::{Comparison, Constraint, Control, Function, Goal, IntSet, Relation, Strength, VarId};

pub struct Statement<'a> {
    pub times: Times<'a>,
    pub resources: Vec<StatedResource>,
    /// Precedences, release dates, deadlines, and limits on what the modes spend together.
    pub rows: Vec<Row>,
    pub disjunctions: Vec<Disjunction>,
    /// The terms of the cost. None for one whose numbers are too large.
    pub costs: Vec<Option<Form>>,
    pub assumed: Vec<(VarId, i64)>,
    /// By root: whether it is the start of an option, whose meaning holds only while that is present.
    is_option: Vec<bool>,
}

pub struct StatedResource {
    pub capacity: i64,
    /// Whether a task of length 0 must not lie inside another.
    pub is_strict: bool,
    pub claims: Vec<Claim>,
}

/// A task's place in a global constraint. All but its start are amounts.
pub struct Claim {
    pub task: usize,
    pub start: Form,
    pub length: Form,
    pub demand: Form,
    pub presence: Form,
}

/// A quick test that most models without a schedule fail.
pub fn may_have_resources(analysis: &Analysis) -> bool {
    let values = |x: VarId| analysis.aliases.domain(analysis.aliases.of(x).root).len();
    let is_switched_difference = |constraint: &Constraint| {
        let Relation::Linear { terms, comparison: Comparison::Le, .. } = &constraint.relation else {
            return false;
        };
        [1, -1].iter().all(|&sign| terms.iter().any(|term| term.0 == sign && values(term.1) > 2))
            && (constraint.control != Control::Always || terms.iter().any(|term| values(term.1) == 2))
    };
    Schedule::has_global_resource(analysis.model)
        || analysis.model.constraints.iter().any(is_switched_difference)
}

fn constant(constant: i64) -> Form {
    Form { constant, ..Form::default() }
}

impl<'a> Statement<'a> {
    pub fn read(deduction: &'a Deduction<'a>, choices: &'a Choices) -> Option<Self> {
        let model = deduction.analysis.model;
        let mut statement = Self {
            times: Times::new(deduction, choices),
            resources: Vec::new(),
            rows: Vec::new(),
            disjunctions: Vec::new(),
            costs: Vec::new(),
            assumed: Vec::new(),
            is_option: vec![false; model.variables.len()],
        };
        // What presolve has added is implied by the pairs that it came from, which know more.
        let is_stated = |it: &&Constraint| deduction.is_enforced(it) && it.strength != Strength::Implied;
        let relations = || model.constraints.iter().filter(is_stated).map(|it| &it.relation);
        let spans: Vec<&Span> = relations().filter_map(Relation::as_global).collect();
        let ends: Vec<Option<Form>> = spans.iter().map(|span| statement.open_span(span)).collect();
        relations().flat_map(users).for_each(|task| statement.assume(task.duration, false));
        relations().filter_map(Relation::as_global).for_each(|task| _ = statement.read_alternative(task));
        relations().try_for_each(|relation| statement.read_resource(relation))?;
        statement.disjunctions = disjunctions::find(&mut statement.times);
        spans
            .iter()
            .zip(ends)
            .for_each(|(span, end)| _ = end.and_then(|end| statement.read_span(span, &end)));
        statement.find_milestones();
        for (index, constraint) in model.constraints.iter().enumerate().filter(|it| is_stated(&it.1)) {
            if !deduction.analysis.aliases.absorbed[index] {
                statement.read_rows(&constraint.relation, statement.times.is_short[index]);
            }
        }
        statement.read_domains();
        statement.read_costs();
        deduction.spend(0).filter(|()| statement.times.tasks.len() < MOST_TASKS).map(|()| statement)
    }

    /// Takes a variable that no choice owns to have its least value, or its greatest.
    fn assume(&mut self, x: VarId, is_greatest: bool) {
        if self.times.is_unknown(x) {
            let (min, max) = self.times.deduction.bounds(x);
            let value = if is_greatest { max } else { min.max(0) };
            self.times.define(x, &constant(value));
            self.assumed.push((x, value));
        }
    }

    fn amount(&mut self, x: VarId) -> Option<Form> {
        self.assume(x, false);
        self.times.of(x).filter(Form::is_amount)
    }

    /// The task that starts at a variable, and the variable's form. A constant is a task that cannot move.
    fn start(&mut self, x: VarId) -> Option<(usize, Form)> {
        self.times.anchor(x);
        let form = self.times.of(x)?;
        if !form.is_amount() {
            return Some((form.task()?, form));
        }
        let task = self.times.add_task(None);
        self.require(Form::time(task).plus(-1, &form));
        self.require(form.plus(-1, &Form::time(task)));
        Some((task, Form::time(task)))
    }

    /// Adds `form ≤ 0`.
    fn require(&mut self, form: Option<Form>) {
        self.require_of(form, None);
    }

    /// The same while a task is present.
    fn require_of(&mut self, form: Option<Form>, present: Option<VarId>) {
        let presence = present.and_then(|b| self.times.of(b)).filter(Form::is_amount);
        let guards = presence.map(|sum| Guard { sum, set: IntSet::range(0, 0), is_member: true });
        self.rows.extend(form.map(|form| Row { form, guards: guards.into_iter().collect() }));
    }

    /// Gives a `span` a milestone at either end, and returns the later one.
    fn open_span(&mut self, span: &Span) -> Option<Form> {
        let (_, start) = self.start(span.start)?;
        if self.times.is_unknown(span.duration) {
            let end = Form::time(self.times.add_task(None));
            self.times.define(span.duration, &end.plus(-1, &start)?);
        }
        start.plus(1, &self.times.of(span.duration)?)
    }

    fn read_span(&mut self, span: &Span, end: &Form) -> Option<()> {
        for part in &span.parts {
            let (_, start) = self.start(part.start)?;
            let finish = start.clone().plus(1, &self.times.of(part.duration)?)?;
            self.require_of(self.times.of(span.start)?.plus(-1, &start), part.present);
            self.require_of(finish.plus(-1, end), part.present);
        }
        Some(())
    }

    fn read_alternative(&mut self, task: &Alternative) -> Option<()> {
        let (deduction, aliases) = (self.times.deduction, &self.times.deduction.analysis.aliases);
        let (_, start) = self.start(task.start)?;
        for option in
            task.options.iter().filter(|it| it.present.is_none_or(|b| deduction.value(b) != Some(0)))
        {
            let alias = aliases.of(option.start);
            self.is_option[alias.root.index()] |= self.times.is_unknown(option.start);
            self.times.define(option.start, &start);
            // MiniZinc adds 0, which stands for absence, to the domain.
            let least = match aliases.domain(alias.root).ranges() {
                [(0, 0), rest, ..] if alias.offset == 0 && !alias.negated => rest.0,
                _ => deduction.bounds(option.start).0,
            };
            self.require_of(constant(least).plus(-1, &start), option.present);
            self.require_of(constant(-deduction.bounds(option.start).1).plus(1, &start), option.present);
        }
        Some(())
    }

    fn read_resource(&mut self, relation: &Relation) -> Option<()> {
        let (cumulative, tasks) = (relation.as_global::<Cumulative>(), users(relation));
        if tasks.is_empty() {
            return Some(());
        }
        let capacity = cumulative.map_or(1, |resource| {
            self.assume(resource.capacity, true);
            self.times.deduction.bounds(resource.capacity).1
        });
        let mut claims = Vec::new();
        for (at, &Task { start, duration, present }) in tasks.iter().enumerate() {
            let demand =
                cumulative.map_or(Some(constant(1)), |resource| self.amount(resource.demands[at]))?;
            let presence = present.map_or(Some(constant(1)), |b| self.amount(b))?;
            if [&demand, &presence].iter().all(|form| form.constant != 0 || !form.amounts.is_empty()) {
                let (task, start) = self.start(start)?;
                claims.push(Claim { task, start, length: self.amount(duration)?, demand, presence });
            }
        }
        let is_strict = relation.as_global::<Disjunctive>().is_some_and(|machine| machine.strict);
        self.resources.push(StatedResource { capacity, is_strict, claims });
        Some(())
    }

    /// Makes times of all variables that inequalities and maxima tie to times.
    fn find_milestones(&mut self) {
        let deduction = self.times.deduction;
        let (mut next, mut is_seen) = (0, vec![false; self.times.is_short.len()]);
        while let Some((root, meaning)) = self.times.meanings.get(next) {
            next += 1;
            let is_time = !meaning.times.is_empty();
            for (index, constraint) in deduction.constraints_on(*root).filter(|_| is_time) {
                match &constraint.relation {
                    _ if !deduction.is_enforced(constraint) => {}
                    Relation::Linear { terms, comparison: Comparison::Le, rhs }
                        if self.times.is_short[index] =>
                    {
                        self.times.form(terms, *rhs).inspect(|form| self.times.anchor_difference(form));
                    }
                    Relation::Equals(Function::Max(vars), result)
                        if !std::mem::replace(&mut is_seen[index], true) =>
                    {
                        vars.iter().chain([result]).for_each(|&x| self.times.anchor(x));
                    }
                    _ => {}
                }
            }
        }
    }

    fn read_rows(&mut self, relation: &Relation, is_short: bool) {
        match relation {
            Relation::Linear { terms, comparison: Comparison::Le, rhs } if is_short => {
                self.require(self.times.form(terms, *rhs));
            }
            Relation::Equals(Function::Max(vars), result) => {
                vars.iter().for_each(|&x| self.require(self.times.form(&[(1, x), (-1, *result)], 0)));
            }
            Relation::Any(literals) => self.rows.extend(disjunctions::guarded_rows(&self.times, literals)),
            // MiniZinc states a machine in this way if all durations are 1.
            _ => {
                let claim = |&x: &VarId| {
                    let start = self.times.of(x)?;
                    let [length, demand, presence] = [1; 3].map(constant);
                    Some(Claim { task: start.task()?, start, length, demand, presence })
                };
                let claims = relation.as_all_different().and_then(|vars| vars.iter().map(claim).collect());
                self.resources.extend(claims.map(|claims| StatedResource {
                    capacity: 1,
                    is_strict: false,
                    claims,
                }));
            }
        }
    }

    fn read_domains(&mut self) {
        for at in 0..self.times.meanings.len() {
            let (root, meaning) = self.times.meanings[at].clone();
            if meaning.times.len() == 1 && !self.is_option[root.index()] {
                let (min, max) = self.times.deduction.bounds(root);
                self.require(constant(min).plus(-1, &meaning));
                self.require(constant(-max).plus(1, &meaning));
            }
        }
    }

    fn read_costs(&mut self) {
        let analysis = self.times.deduction.analysis;
        let (sign, objective) = match analysis.model.goal {
            Goal::Satisfy => return,
            Goal::Minimize(x) => (1, x),
            Goal::Maximize(x) => (-1, x),
        };
        let terms = match analysis.costs() {
            Some(sum) if self.times.is_unknown(objective) => {
                sum.terms.iter().map(|it| (it.0 as i64, it.1)).collect()
            }
            _ => vec![(sign, objective)],
        };
        self.costs = terms.into_iter().map(|term| self.times.form(&[term], 0)).collect();
    }
}
