//! Rows for the float constraints. Their numbers may be off by a rounding, which proofs allow for.

use crate::constraints::relaxation::{Column, Curve, EXACT, Expr, MOST_TERMS, Row, RowWriter};
use crate::floats::{Application, FloatVar, Sense, System};
use crate::kernel::{Atom, Signed, State};
use crate::model::{FloatFunction, FloatId};

/// A condition's column gets a coefficient of at most this many times the row's largest.
const BIGGEST_M: f64 = 1e7;

impl RowWriter<'_> {
    pub fn floats(&mut self, system: &System) {
        let view = |&(a, x): &(f64, FloatId)| (a, system[x].var);
        for row in &system.rows {
            let terms: Vec<_> = row.terms.iter().map(view).collect();
            self.real_row(row.condition, &terms, row.sense == Sense::Eq, row.rhs);
        }
        for selection in &system.selections {
            if self.terms > MOST_TERMS {
                break;
            }
            for (i, &x) in (selection.first..).zip(&*selection.array) {
                let terms = [(1.0, selection.result), (-1.0, x)].each_ref().map(view);
                self.real_row(selection.index.equals(i), &terms, true, 0.0);
            }
        }
        system.applications.iter().for_each(|application| self.application(application, system));
        for (i, unknown) in system.unknowns.iter().enumerate() {
            if let FloatVar::Ordinal(x) = unknown.var {
                self.relaxation.reals.extend(self.of_var[x.var().index()].map(|column| (i, column)));
            }
        }
    }

    fn application(&mut self, application: &Application, system: &System) {
        let z = system[application.result].var;
        let args: Vec<FloatVar> = application.args.iter().map(|&x| system[x].var).collect();
        if let (Some((function, sign)), Some(&FloatVar::Ordinal(x)), FloatVar::Ordinal(z)) =
            (system.as_convex(application), args.first(), z)
            && x.var() != z.var()
        {
            let (x, z) = (self.real_column(x), self.real_column(z));
            self.relaxation.curves.push(Curve::Real { function, x, z: (z.0, sign * z.1) });
        }
        let below =
            |this: &mut Self, terms: &[(f64, FloatVar)], max| this.real_row(Atom::TRUE, terms, false, max);
        match (application.function, &args[..]) {
            (FloatFunction::Max, _) => args.iter().for_each(|&x| below(self, &[(1.0, x), (-1.0, z)], 0.0)),
            (FloatFunction::Min, _) => args.iter().for_each(|&x| below(self, &[(1.0, z), (-1.0, x)], 0.0)),
            (FloatFunction::Abs, &[x]) => {
                [x, -x].into_iter().for_each(|x| below(self, &[(1.0, x), (-1.0, z)], 0.0))
            }
            (FloatFunction::Times, &[x, y]) => {
                // `(x - min x)(y - min y)` is not negative, whatever signs the two are given.
                for (x, y, z) in [(x, y, z), (-x, -y, z), (-x, y, -z), (x, -y, -z)] {
                    let (a, b) = (x.min(self.store), y.min(self.store));
                    below(self, &[(b, x), (a, y), (-1.0, z)], a * b);
                }
            }
            _ => {}
        }
    }

    /// The column of a continuous variable, and the sign that it has there.
    fn real_column(&mut self, x: Signed) -> (u32, f64) {
        let var = x.var();
        let column = self.of_var[var.index()].unwrap_or_else(|| self.column(Column::Real(var.signed())));
        self.of_var[var.index()] = Some(column);
        (column, if self.relaxation.columns[column as usize] == Column::Real(x) { 1.0 } else { -1.0 })
    }

    /// `condition → Σ terms ≤ rhs`, or `= rhs`.
    fn real_row(&mut self, condition: Atom, views: &[(f64, FloatVar)], is_equation: bool, rhs: f64) {
        if self.store.is_false(condition) {
            return;
        }
        if is_equation && !self.store.is_true(condition) {
            self.real_row(condition, views, false, rhs);
            return self.real_row(
                condition,
                &views.iter().map(|&(a, x)| (-a, x)).collect::<Vec<_>>(),
                false,
                -rhs,
            );
        }
        let mut sum = RealSum { terms: Vec::new(), rhs, size: rhs.abs() };
        for &(a, x) in views {
            match x {
                FloatVar::Constant(value) => sum.add_constant(a * value),
                FloatVar::Int(x) => sum.add(a, &self.int(x)),
                FloatVar::Ordinal(x) => {
                    let (column, sign) = self.real_column(x);
                    sum.terms.push((column, sign * a));
                }
            }
        }
        if !self.store.is_true(condition) {
            let most: f64 = views
                .iter()
                .map(|&(a, x)| a * if a > 0.0 { x.max(self.store) } else { x.min(self.store) })
                .sum();
            let size: f64 =
                views.iter().map(|&(a, x)| a.abs() * x.max(self.store).max(-x.min(self.store))).sum();
            let excess = most - rhs + 1e-9 * (size + rhs.abs());
            if excess <= 0.0 {
                return;
            } else if excess <= BIGGEST_M * views.iter().fold(0.0, |most, term| term.0.abs().max(most)) {
                sum.add(-excess, &!self.atom(condition));
            } else {
                sum.terms.push((self.column(Column::Excess(condition)), -1.0));
            }
        }
        self.terms += sum.terms.len();
        self.relaxation.rows.extend(sum.into_row(is_equation));
    }
}

/// `Σ terms ⋈ rhs`.
struct RealSum {
    terms: Vec<(u32, f64)>,
    rhs: f64,
    /// The sum of the magnitudes that went into `rhs`.
    size: f64,
}

impl RealSum {
    fn add_constant(&mut self, value: f64) {
        (self.rhs, self.size) = (self.rhs - value, self.size + value.abs());
    }

    fn add(&mut self, a: f64, expr: &Expr) {
        let constant = expr.constant().filter(|constant| constant.unsigned_abs() <= EXACT as u64);
        self.add_constant(constant.map_or(f64::NAN, |constant| a * constant as f64));
        self.terms.extend(expr.terms().iter().map(|&(column, b)| (column, a * b as f64)));
    }

    fn into_row(mut self, is_equation: bool) -> Option<Row> {
        self.terms.sort_by_key(|term| term.0);
        let mut terms = Vec::new();
        for same in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let (sum, size) = same.iter().fold((0.0, 0.0), |(sum, size), (_, a)| (sum + a, size + a.abs()));
            // What is left of a near cancellation is off by more than a rounding.
            if size > 0.0 && !(size / 4.0..1e100).contains(&f64::abs(sum)) {
                return None;
            }
            terms.extend((size > 0.0).then_some((same[0].0, sum)));
        }
        let slop = if self.size > 2.0 * self.rhs.abs() { 1e-14 * self.size } else { 0.0 };
        let lower = if is_equation { self.rhs - slop } else { f64::NEG_INFINITY };
        let row = Row { terms: terms.into(), lower, upper: self.rhs + slop, is_real: true };
        (self.size < 1e100 && !row.terms.is_empty()).then_some(row)
    }
}

#[cfg(test)]
mod tests {
    use super::MOST_TERMS;
    use crate::analysis::{Analysis, Policy};
    use crate::lower::{Extent, lower};

    #[test]
    fn lookups_in_one_long_array_stop_getting_rows() {
        let (length, lookups) = (300, 900);
        let mut text = format!("array[1..{length}] of var 0.0..1.0: a;");
        for k in 0..lookups {
            text += &format!("var 1..{length}: i{k}; var 0.0..1.0: x{k};");
            text += &format!("constraint array_var_float_element(i{k}, a, x{k});");
        }
        let model = crate::flatzinc::read("lookups.fzn", (text + "solve satisfy;").as_bytes()).unwrap();
        let analysis = Analysis::of(&model);
        let lowered = lower(&analysis, Policy::small(), &Default::default(), false, &Default::default())
            .unwrap()
            .unwrap();
        let relaxation = lowered.rows.build(&lowered.engine.store, None, Extent::Stated);
        let terms: usize = relaxation.rows.iter().filter(|row| row.is_real).map(|row| row.terms.len()).sum();
        // An entry of a lookup has two rows of three terms.
        assert!(6 * length * lookups > 2 * MOST_TERMS);
        assert!((MOST_TERMS / 4..=MOST_TERMS + 6 * length).contains(&terms), "{terms}");
    }
}
