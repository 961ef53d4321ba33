//! The precedences that hold only in some cases.
//!
//! A Boolean is true or false. If each value implies precedences, through reified rows, big-M rows or clauses, then the
//! one set or the other holds. That covers `a ∨ b` as well as a Boolean for the order. The other literals of a clause may
//! be *guards*: conditions on choices, such as that two machines differ, under which the precedence need not hold.

use super::times::{Form, Times};
use crate::model::{Comparison, Constraint, Control, IntSet, Relation, VarId};

/// How many clauses or connectives may lie between a Boolean and a row.
const DEEPEST: usize = 2;
/// A Boolean in more constraints is not about one pair of tasks.
const MOST_CONSTRAINTS: u32 = 256;

/// It holds if the sum of some amounts is in a set, or for `is_member == false`, if it is not.
#[derive(Clone)]
pub struct Guard {
    pub sum: Form,
    pub set: IntSet,
    pub is_member: bool,
}

/// `form ≤ 0`, unless one of the guards holds.
#[derive(Clone)]
pub struct Row {
    pub form: Form,
    pub guards: Vec<Guard>,
}

/// All rows of the one list hold, or all of the other.
pub type Disjunction = [Vec<Row>; 2];

/// A root with two values takes the greater one, or the smaller.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Literal {
    root: VarId,
    is_high: bool,
}

/// The literals of a clause, with those that are about choices as guards.
#[derive(Default)]
struct Clause {
    open: Vec<Literal>,
    guards: Vec<Guard>,
}

/// Finds the disjunctions, and makes times of their variables.
pub fn find(times: &mut Times) -> Vec<Disjunction> {
    let (deduction, analysis) = (times.deduction, times.deduction.analysis);
    let mut is_done = vec![false; analysis.model.variables.len()];
    let mut disjunctions = Vec::new();
    for root in analysis.model.var_ids() {
        let (min, max) = deduction.bounds(root);
        let is_open = min + 1 == max && analysis.aliases.of(root).root == root;
        if !is_open || is_done[root.index()] || times.choices.owner(root).is_some() {
            continue;
        }
        let mut partners = Vec::new();
        let mut sides = |times: &Times| {
            [true, false].map(|is_high| implied(times, Literal { root, is_high }, None, 0, &mut partners))
        };
        let mut found = sides(times);
        // A reified row and its negation say nothing.
        let is_trivial = matches!(&found.each_ref().map(|rows| &rows[..]), [[a], [b]]
            if a.form.clone().plus(1, &b.form).is_some_and(|sum| sum.is_amount() && sum.amounts.is_empty() && sum.constant <= 1));
        if is_trivial || found.iter().any(Vec::is_empty) {
            continue;
        }
        if found.iter().flatten().any(|row| !row.form.unknown.is_empty()) {
            found.iter().flatten().for_each(|row| times.anchor_difference(&row.form));
            found = sides(times);
        }
        // A partner with no other clause would give the same disjunction.
        partners.iter().for_each(|&x| is_done[x.index()] |= analysis.usage[x].degree <= 2);
        found.iter_mut().for_each(|rows| rows.retain(|row| row.form.precedence().is_some()));
        disjunctions.push(found);
    }
    disjunctions
}

/// The rows of a clause that holds, if all its literals but one are guards.
pub fn guarded_rows(times: &Times, literals: &[(VarId, bool)]) -> Vec<Row> {
    match flatten(times, literals) {
        Some(Clause { open, guards }) if open.len() == 1 => {
            under(guards, implied(times, open[0], None, DEEPEST - 1, &mut Vec::new()))
        }
        _ => Vec::new(),
    }
}

fn under(guards: Vec<Guard>, mut rows: Vec<Row>) -> Vec<Row> {
    rows.iter_mut().for_each(|row| row.guards.extend_from_slice(&guards));
    rows
}

fn literal(times: &Times, x: VarId, truth: bool) -> Literal {
    let alias = times.deduction.analysis.aliases.of(x);
    Literal { root: alias.root, is_high: truth != alias.negated }
}

/// The truth value that a literal gives the relation of a constraint, by being its control.
fn demanded(times: &Times, cause: Literal, constraint: &Constraint) -> Option<bool> {
    match constraint.control {
        Control::If(b) | Control::Iff(b) if literal(times, b, true) == cause => Some(true),
        Control::Iff(b) if literal(times, b, false) == cause => Some(false),
        _ => None,
    }
}

/// The rows that follow from a literal, other than by the constraint that it came `from`. The roots that they follow
/// through are added to `partners`.
fn implied(
    times: &Times,
    cause: Literal,
    from: Option<usize>,
    depth: usize,
    partners: &mut Vec<VarId>,
) -> Vec<Row> {
    let (deduction, mut rows) = (times.deduction, Vec::new());
    let degree = deduction.analysis.usage[cause.root].degree;
    if degree > MOST_CONSTRAINTS || deduction.spend(4 + 2 * degree as usize).is_none() {
        return rows;
    }
    for (index, constraint) in deduction.constraints_on(cause.root).filter(|it| Some(it.0) != from) {
        let truth = demanded(times, cause, constraint);
        match (&constraint.relation, truth) {
            (Relation::Linear { terms, comparison: Comparison::Le, rhs }, _) if times.is_short[index] => {
                let form = match truth {
                    Some(true) => times.form(terms, *rhs),
                    Some(false) => times.form(terms, *rhs).and_then(negation),
                    None if deduction.is_enforced(constraint) => {
                        tightened(times, times.form(terms, *rhs), cause)
                    }
                    None => None,
                };
                rows.extend(
                    form.filter(|form| !form.is_amount()).map(|form| Row { form, guards: Vec::new() }),
                );
            }
            _ if depth == DEEPEST => {}
            (Relation::All(literals), Some(truth @ true))
            | (Relation::Any(literals), Some(truth @ false)) => {
                for &(x, sign) in literals {
                    rows.extend(implied(
                        times,
                        literal(times, x, sign == truth),
                        Some(index),
                        depth + 1,
                        partners,
                    ));
                }
            }
            (Relation::Any(literals), _) if truth.is_some() || deduction.is_enforced(constraint) => {
                let Some(Clause { mut open, guards }) = flatten(times, literals) else { continue };
                let before = open.len();
                open.retain(|&other| other != Literal { is_high: !cause.is_high, ..cause });
                if open.len() == 1 && (truth.is_some() || before > 1) {
                    partners.push(open[0].root);
                    rows.extend(under(guards, implied(times, open[0], Some(index), depth + 1, partners)));
                }
            }
            _ => {}
        }
    }
    rows
}

/// The form that is at most 0 exactly if this one is not.
fn negation(form: Form) -> Option<Form> {
    Form { constant: 1, ..Form::default() }.plus(-1, &form)
}

/// A big-M row at the value of its Boolean that makes it bind, if the literal is that value.
fn tightened(times: &Times, form: Option<Form>, cause: Literal) -> Option<Form> {
    let mut form = form?;
    let at = form.unknown.iter().position(|term| term.1 == cause.root && (term.0 > 0) == cause.is_high)?;
    let (min, max) = times.deduction.bounds(cause.root);
    let term = form.unknown.remove(at).0.checked_mul(if cause.is_high { max } else { min })?;
    Some(Form { constant: form.constant.checked_add(term)?, ..form })
}

/// None if the clause is true anyway, or is about more than two things besides choices.
fn flatten(times: &Times, literals: &[(VarId, bool)]) -> Option<Clause> {
    let mut clause = Clause::default();
    literals.iter().try_for_each(|&(x, truth)| add_literal(times, x, truth, 0, &mut clause))?;
    Some(clause)
}

fn add_literal(times: &Times, x: VarId, truth: bool, depth: usize, clause: &mut Clause) -> Option<()> {
    let (deduction, cause) = (times.deduction, literal(times, x, truth));
    deduction.spend(6)?;
    if let Some(value) = deduction.value(x) {
        return ((value != 0) != truth).then_some(());
    }
    if times.choices.owner(cause.root).is_some() {
        clause.guards.push(Guard { sum: times.of(x)?, set: IntSet::range(1, 1), is_member: truth });
        return Some(());
    }
    for (_, constraint) in deduction.constraints_on(cause.root).take(MOST_CONSTRAINTS as usize) {
        let Some(truth) = demanded(times, cause, constraint) else { continue };
        if let (Relation::Any(parts), true) | (Relation::All(parts), false) = (&constraint.relation, truth)
            && depth < DEEPEST
        {
            return parts
                .iter()
                .try_for_each(|&(x, sign)| add_literal(times, x, sign == truth, depth + 1, clause));
        }
        if let Some(guard) = guard(times, &constraint.relation, truth) {
            clause.guards.push(guard);
            return Some(());
        }
    }
    clause.open.push(cause);
    (clause.open.len() <= 2).then_some(())
}

fn guard(times: &Times, relation: &Relation, truth: bool) -> Option<Guard> {
    let (aliases, mut is_about_choices) = (&times.deduction.analysis.aliases, true);
    relation.for_each_var(&mut |x| {
        is_about_choices &=
            times.choices.owner(aliases.of(x).root).is_some() || times.deduction.value(x).is_some();
    });
    let (sum, set, is_member) = match relation {
        _ if !is_about_choices => return None,
        Relation::Linear { terms, comparison, rhs } => {
            let least = if *comparison == Comparison::Le { i64::MIN } else { 0 };
            (times.form(terms, *rhs)?, IntSet::range(least, 0), *comparison != Comparison::Ne)
        }
        Relation::Member(x, set) => (times.of(*x)?, set.clone(), true),
        _ => return None,
    };
    Some(Guard { sum, set, is_member: is_member == truth })
}
