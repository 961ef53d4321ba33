//! Float variables and constraints. Each constraint becomes propagators, and an entry of the [`System`](crate::floats::System).
//!
//! Comparisons, domains with gaps and rounding all become rows under conditions, so that once the
//! integers are fixed no case is left open.

use super::variables::Binding;
use super::{Halt, Lowering, Posted, Reification};
use crate::floats::{
    Application, Edge, FloatElement, FloatEquals, FloatVar, HalfSpace, Interval, Row, Selection, Sense, TIE,
    Unknown, as_meant, domain_of,
};
use crate::kernel::Atom;
use crate::model::{
    Control, FloatComparison, FloatFunction, FloatId, FloatRelation, FloatSet, Relation, Rounding, VarId,
};
use crate::ordinal;

/// Rows over one sum are compared in pairs, unless there are more of them than this.
const MOST_COMPARED: usize = 64;

/// `Σ a · x ⋈ rhs`.
#[derive(Clone)]
struct Statement {
    terms: Vec<(f64, FloatId)>,
    sense: Sense,
    rhs: f64,
}

impl Statement {
    fn at_most(x: FloatId, max: f64) -> Self {
        Self { terms: vec![(1.0, x)], sense: Sense::Le, rhs: max }
    }

    fn at_least(x: FloatId, min: f64) -> Self {
        Self::at_most(x, min).mirrored(Sense::Le)
    }

    /// With the sides exchanged.
    fn mirrored(&self, sense: Sense) -> Self {
        Self { terms: self.terms.iter().map(|&(a, x)| (-a, x)).collect(), sense, rhs: -self.rhs }
    }

    /// Of an inequality.
    fn negated(&self) -> Self {
        self.mirrored(if self.sense == Sense::Le { Sense::Lt } else { Sense::Le })
    }
}

impl Lowering<'_> {
    fn float(&self, x: FloatId) -> FloatVar {
        self.floats[x].var
    }

    /// Gives each float variable its place, before any constraint is posted.
    pub(super) fn bind_floats(&mut self) -> Posted {
        let model = self.model;
        if model.floats.is_empty() {
            return Ok(());
        }
        let (mut converted, mut ordinal_of_objective) = (vec![None; model.floats.len()], None);
        for constraint in model.constraints.iter().filter(|constraint| constraint.control == Control::Always)
        {
            match constraint.relation {
                Relation::Float(FloatRelation::OfInt(int, x)) => converted[x.index()] = Some(int),
                Relation::Float(FloatRelation::Ordinal(x, int)) => ordinal_of_objective = Some((x, int)),
                _ => {}
            }
        }
        for (x, float) in (0..).map(FloatId).zip(&model.floats) {
            let (min, max) = float.domain.bounds().ok_or(Halt::Infeasible)?;
            let declared = Interval::new(min, max);
            let within = as_meant(declared);
            let objective = ordinal_of_objective.filter(|objective| objective.0 == x);
            let var = match converted[x.index()] {
                None if let (Some(value), None) = (float.domain.value(), objective) => {
                    FloatVar::Constant(value)
                }
                Some(int) if objective.is_none() => {
                    let var = FloatVar::Int(self.int(int));
                    self.require(var.at_least(within.min))?;
                    self.require(var.at_most(within.max))?;
                    var
                }
                _ => {
                    let cells = self.engine.new_var(&[(ordinal::of(within.min), ordinal::of(within.max))]);
                    if let Some((_, int)) = objective {
                        debug_assert_eq!(self.aliases.of(int).root, int);
                        self.bindings[int.index()] = Binding::Int(cells.into());
                    }
                    FloatVar::Ordinal(cells.signed())
                }
            };
            let is_derived = float.introduced || objective.is_some();
            self.floats.unknowns.push(Unknown { var, declared, is_derived, is_steered: false });
        }
        for x in model.on_restart.iter().filter_map(|item| item.steered_float()) {
            self.floats.unknowns[x.index()].is_steered = true;
        }
        (0..)
            .map(FloatId)
            .zip(&model.floats)
            .try_for_each(|(x, float)| self.skip_gaps(x, &float.domain, Atom::TRUE))
    }

    pub(super) fn float_relation(&mut self, relation: &FloatRelation, reified: Reification) -> Posted {
        match *relation {
            FloatRelation::Linear { ref terms, comparison, rhs } => {
                let statement = |sense| Statement { terms: terms.to_vec(), sense, rhs };
                match comparison {
                    FloatComparison::Eq => self.float_comparison(statement(Sense::Eq), reified),
                    FloatComparison::Ne => self.float_comparison(statement(Sense::Eq), reified.negated()),
                    FloatComparison::Le => self.float_comparison(statement(Sense::Le), reified),
                    FloatComparison::Lt => self.float_comparison(statement(Sense::Lt), reified),
                }
            }
            FloatRelation::Member(x, ref set) => self.float_member(x, set, reified),
            FloatRelation::OfInt(int, x) => {
                if matches!(self.float(x), FloatVar::Int(view) if view == self.int(int)) {
                    return Ok(());
                }
                let terms = vec![(1.0, x), (-1.0, self.converted(int))];
                self.float_row(Atom::TRUE, Statement { terms, sense: Sense::Eq, rhs: 0.0 }, Edge::Closed)
            }
            FloatRelation::Rounded(rounding, x, int) => self.rounded(rounding, x, int),
            FloatRelation::Equals { function, ref args, result } => {
                self.float_function(function, args, result)
            }
            FloatRelation::Element { index, first, ref array, result } => {
                let index = self.int(index);
                self.confine(index, first, first + array.len() as i64 - 1)?;
                self.floats.selections.push(Selection { index, first, array: array.clone(), result });
                let array = array.iter().map(|&x| self.float(x)).collect();
                let result = self.float(result);
                self.post(FloatElement { index, first, array, result })
            }
            // The two share a variable.
            FloatRelation::Ordinal(..) => Ok(()),
        }
    }

    fn converted(&mut self, int: VarId) -> FloatId {
        let var = FloatVar::Int(self.int(int));
        self.floats.unknowns.push(Unknown {
            var,
            declared: Interval::ALL,
            is_derived: true,
            is_steered: false,
        });
        FloatId(self.floats.unknowns.len() as u32 - 1)
    }

    fn float_comparison(&mut self, statement: Statement, reified: Reification) -> Posted {
        let has_both = reified.if_true != Atom::FALSE && reified.if_false != Atom::FALSE;
        let edge = if has_both { Edge::Complement } else { Edge::Closed };
        if statement.sense == Sense::Eq {
            let less = Statement { sense: Sense::Lt, ..statement.clone() };
            self.either_row(reified.if_false, less, statement.mirrored(Sense::Lt))?;
        } else {
            self.float_row(reified.if_false, statement.negated(), edge)?;
        }
        self.float_row(reified.if_true, statement, edge)
    }

    fn float_member(&mut self, x: FloatId, set: &FloatSet, reified: Reification) -> Posted {
        let Some((min, max)) = set.bounds() else { return self.require(!reified.if_true) };
        self.float_row(reified.if_true, Statement::at_least(x, min), Edge::Complement)?;
        self.float_row(reified.if_true, Statement::at_most(x, max), Edge::Complement)?;
        self.skip_gaps(x, set, reified.if_true)?;
        set.ranges().iter().try_for_each(|&(min, max)| {
            self.either_row(
                reified.if_false,
                Statement::at_least(x, min).negated(),
                Statement::at_most(x, max).negated(),
            )
        })
    }

    fn skip_gaps(&mut self, x: FloatId, set: &FloatSet, condition: Atom) -> Posted {
        set.ranges().windows(2).try_for_each(|pair| {
            self.either_row(condition, Statement::at_most(x, pair[0].1), Statement::at_least(x, pair[1].0))
        })
    }

    fn rounded(&mut self, rounding: Rounding, x: FloatId, int: VarId) -> Posted {
        let terms = vec![(1.0, x), (-1.0, self.converted(int))];
        let int = self.int(int);
        // The rest `x - int` is in a range of length 1, which includes its low end under a condition.
        let (low, has_low, has_high) = match rounding {
            Rounding::Floor => (0.0, Atom::TRUE, Atom::FALSE),
            Rounding::Ceil => (-1.0, Atom::FALSE, Atom::TRUE),
            Rounding::Nearest => (-0.5, int.at_least(1), int.at_most(-1)),
        };
        let below_high = Statement { terms: terms.clone(), sense: Sense::Le, rhs: low + 1.0 };
        let above_low = Statement { terms, sense: Sense::Le, rhs: low }.mirrored(Sense::Le);
        for (statement, is_closed) in [(above_low, has_low), (below_high, has_high)] {
            self.float_row(!is_closed, Statement { sense: Sense::Lt, ..statement.clone() }, Edge::Open)?;
            self.float_row(Atom::TRUE, statement, Edge::Complement)?;
        }
        Ok(())
    }

    fn float_function(&mut self, function: FloatFunction, args: &[FloatId], result: FloatId) -> Posted {
        let declared = &mut self.floats.unknowns[args[0].index()].declared;
        let defined = domain_of(function);
        // If the two are apart by more than rounding, the propagator fails.
        *declared = Interval::new(defined.clamp(declared.min), defined.clamp(declared.max));
        self.floats.applications.push(Application { function, args: args.into(), result });
        let (function, args) = match (function, args) {
            (FloatFunction::Times, &[x, y]) if x == y => {
                (FloatFunction::Pow, [self.float(x), FloatVar::Constant(2.0)].into())
            }
            _ => (function, args.iter().map(|&x| self.float(x)).collect()),
        };
        let view = self.float(result);
        self.post(FloatEquals { function, args, result: view })
    }

    /// `condition → first ∨ second`, which exclude each other.
    fn either_row(&mut self, condition: Atom, first: Statement, second: Statement) -> Posted {
        let (one, other) = match self.settled(condition) {
            Atom::FALSE => return Ok(()),
            Atom::TRUE => {
                let one = self.new_atom();
                (one, !one)
            }
            condition => {
                let (one, other) = (self.new_atom(), self.new_atom());
                self.clause([!condition, one, other])?;
                for pair in [[condition, !one], [condition, !other], [!one, !other]] {
                    self.clause(pair)?;
                }
                (one, other)
            }
        };
        let edge = if condition == Atom::TRUE { Edge::Closed } else { Edge::Complement };
        self.float_row(one, first, edge)?;
        self.float_row(other, second, edge)
    }

    /// `edge` is that of a statement that is not strict.
    fn float_row(
        &mut self,
        condition: Atom,
        Statement { mut terms, sense, rhs }: Statement,
        edge: Edge,
    ) -> Posted {
        let condition = self.settled(condition);
        if condition == Atom::FALSE || rhs == f64::INFINITY {
            return Ok(());
        }
        if rhs == f64::NEG_INFINITY {
            return self.require(!condition);
        }
        terms.sort_by_key(|term| term.1);
        let merged = terms.chunk_by(|a, b| a.1 == b.1).map(|same| {
            let (sum, size) = same.iter().fold((0.0, 0.0), |(sum, size), (a, _)| (sum + a, size + a.abs()));
            (if f64::abs(sum) <= f64::EPSILON * size { 0.0 } else { sum }, same[0].1)
        });
        let terms: Box<[(f64, FloatId)]> = merged.filter(|term| term.0 != 0.0).collect();
        let edge = if sense == Sense::Lt { Edge::Open } else { edge };
        for sign in if sense == Sense::Eq { &[1.0, -1.0][..] } else { &[1.0] } {
            let views = terms.iter().map(|&(a, x)| (sign * a, self.float(x)));
            let half_space = HalfSpace::new(condition, views, edge, sign * rhs);
            self.post(half_space)?;
        }
        self.floats.rows.push(Row { condition, terms, sense, rhs, is_complement: edge == Edge::Complement });
        Ok(())
    }

    /// Forbids pairs of rows that bound one sum from both sides and leave nothing between, as `x < y` and
    /// `x = y` do. Boxes would find that out only point by point.
    pub(super) fn compare_rows(&mut self) -> Posted {
        let sum = |row: &Row| -> Vec<(FloatId, u64)> {
            row.terms.iter().map(|&(a, x)| (x, (a * row.terms[0].0.signum()).to_bits())).collect()
        };
        let implied: Vec<Row> = self.floats.applications.iter().flat_map(implied_rows).collect();
        let mut rows: Vec<_> = self
            .floats
            .rows
            .iter()
            .chain(&implied)
            .filter(|row| !row.terms.is_empty())
            .map(|row| (sum(row), row))
            .collect();
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        let mut clashes = Vec::new();
        for same in rows.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() <= MOST_COMPARED) {
            let bounding = |sign: f64| {
                let rows = same.iter().map(|entry| entry.1);
                rows.filter(move |row| row.sense == Sense::Eq || row.terms[0].0.signum() == sign)
                    .map(|row| (row, row.rhs * row.terms[0].0.signum()))
            };
            for ((upper, max), (lower, min)) in
                bounding(1.0).flat_map(|u| bounding(-1.0).map(move |l| (u, l)))
            {
                let is_strict = upper.sense == Sense::Lt || lower.sense == Sense::Lt;
                let is_apart = min - max > 4.0 * TIE * (min.abs() + max.abs()).max(1.0);
                // The bounds of a single variable show that they are apart.
                if if is_apart { upper.terms.len() > 1 } else { is_strict && min >= max } {
                    clashes.push([!upper.condition, !lower.condition]);
                }
            }
        }
        clashes.into_iter().try_for_each(|clause| self.clause(clause))
    }
}

/// That no argument exceeds a maximum, and the like. The terms are in order.
fn implied_rows(call: &Application) -> impl Iterator<Item = Row> {
    // The signs of an argument and of the result.
    let signs: &[(f64, f64)] = match call.function {
        FloatFunction::Max => &[(1.0, -1.0)],
        FloatFunction::Min => &[(-1.0, 1.0)],
        FloatFunction::Abs => &[(1.0, -1.0), (-1.0, -1.0)],
        _ => &[],
    };
    signs.iter().flat_map(move |&(a, b)| {
        call.args.iter().filter(|&&x| x != call.result).map(move |&x| {
            let terms = if x < call.result { [(a, x), (b, call.result)] } else { [(b, call.result), (a, x)] };
            Row {
                condition: Atom::TRUE,
                terms: terms.into(),
                sense: Sense::Le,
                rhs: 0.0,
                is_complement: false,
            }
        })
    })
}
