//! Each answer of the simplex is checked by its certificate, so no other solver is needed.

use fastrand::Rng;

use super::{NewRow, Outcome, Simplex};

const SLACK: f64 = 1e-6;

type Range = (f64, f64);

struct Problem {
    /// The first column is the objective.
    bounds: Vec<Range>,
    rows: Vec<(Vec<(u32, f64)>, Range)>,
    simplex: Simplex,
}

impl Problem {
    fn add_rows(&mut self, count: usize, rng: &mut Rng) {
        let (n, mut added) = (self.bounds.len(), Vec::new());
        let keeps: Vec<bool> =
            (0..self.rows.len()).map(|i| !self.simplex.is_slack(i) || rng.bool()).collect();
        let mut kept = keeps.iter();
        self.rows.retain(|_| kept.next() == Some(&true));
        for _ in 0..count {
            let defines_objective = self.rows.is_empty();
            let density = if defines_objective { 1 } else { rng.usize(1..=n / 2) };
            let mut terms: Vec<_> = (1..n as u32).map(|j| (j, f64::from(rng.i8(-4..=4)) / 4.0)).collect();
            terms.retain(|term| term.1 != 0.0 && rng.usize(..density) == 0);
            terms.extend(defines_objective.then_some((0, -1.0)));
            let range = match rng.u8(..8) {
                _ if defines_objective => (0.0, 0.0),
                0 => (0.0, 0.0),
                1..4 => (-rng.f64(), f64::INFINITY),
                _ => (f64::NEG_INFINITY, f64::from(rng.u8(..3))),
            };
            added.push(NewRow { terms: terms.clone(), lower: range.0, upper: range.1 });
            self.rows.push((terms, range));
        }
        self.simplex.reshape(n, |i| keeps[i], added);
    }

    /// The range of `Σ multiplier · (A x + s)` over all bounds but those of `except`.
    fn range_of_row(&mut self, variable: usize, except: Option<usize>) -> Range {
        let mut multipliers = Vec::new();
        self.simplex.multipliers(variable, &mut multipliers);
        let (mut sums, mut terms) = (vec![0.0; self.bounds.len()], Vec::new());
        for (i, y) in multipliers {
            let (row, range) = &self.rows[i as usize];
            row.iter().for_each(|&(j, a)| sums[j as usize] += y * a);
            terms.push((-y, *range));
        }
        except.into_iter().for_each(|j| sums[j] = 0.0);
        terms.extend(sums.into_iter().zip(self.bounds.iter().copied()));
        terms.retain(|term| term.0.abs() > 1e-8);
        terms.iter().fold((0.0, 0.0), |sum, &(a, (lower, upper))| {
            (sum.0 + (a * lower).min(a * upper), sum.1 + (a * lower).max(a * upper))
        })
    }

    /// A trial leaves the solution as it was, and reaches what a solve under its bounds does. Sleeping columns could lower that.
    fn check_trial(&mut self, rng: &mut Rng) {
        let Some(j) = rng.choice(Vec::from_iter(self.simplex.basic_columns().filter(|&j| j > 0))) else {
            return;
        };
        let (before, bounds, cap) = (self.simplex.value(0), self.bounds[j], self.simplex.value(j).floor());
        let reached = self.simplex.try_bounds(j, (f64::NEG_INFINITY, cap.max(bounds.0)), 1000, f64::INFINITY);
        assert_eq!((self.solve(), self.simplex.value(0)), (Outcome::Optimal, before));
        let is_exact = self.simplex.awake_rows.is_none();
        self.bounds[j].1 = cap.max(bounds.0);
        let solved = if self.solve() == Outcome::Optimal { self.simplex.value(0) } else { f64::INFINITY };
        assert!(
            solved <= reached + SLACK && (reached <= solved + SLACK || !is_exact),
            "{reached} is not {solved}"
        );
        self.bounds[j] = bounds;
    }

    fn solve(&mut self) -> Outcome {
        for (j, &(lower, upper)) in self.bounds.iter().enumerate() {
            self.simplex.set_bounds(j, lower, upper);
        }
        let outcome = self.simplex.solve(10_000_000, f64::INFINITY);
        match outcome {
            Outcome::Optimal => {
                let within = |value: f64, range: Range| range.0 - SLACK <= value && value <= range.1 + SLACK;
                assert!((0..self.bounds.len()).all(|j| within(self.simplex.value(j), self.bounds[j])));
                for (terms, range) in &self.rows {
                    assert!(within(
                        terms.iter().map(|&(j, a)| a * self.simplex.value(j as usize)).sum(),
                        *range
                    ));
                }
                let bound = -self.range_of_row(0, Some(0)).1;
                assert!((bound - self.simplex.value(0)).abs() < SLACK, "{bound} is not the objective");
            }
            Outcome::Infeasible(variable) => {
                let (min, max) = self.range_of_row(variable, None);
                assert!(min > 0.0 || max < 0.0, "{min}..{max} does not refute");
            }
            Outcome::Unbounded => {
                let ray = self.simplex.ray().unwrap();
                let is_free = |step: f64, range: Range| {
                    step.abs() < SLACK || if step > 0.0 { range.1 } else { range.0 }.is_infinite()
                };
                assert!(
                    ray[0] < -SLACK
                        && ray.iter().zip(&self.bounds).all(|(&step, &range)| is_free(step, range))
                );
                assert!(self.rows.iter().all(|(terms, range)| is_free(
                    terms.iter().map(|&(j, a)| a * ray[j as usize]).sum(),
                    *range
                )));
            }
            Outcome::CutOff | Outcome::Unfinished => panic!("{outcome:?}"),
        }
        outcome
    }
}

#[test]
fn every_answer_has_a_certificate_as_bounds_and_rows_change() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(3..60);
        let mut bounds = vec![(-3.0, 3.0); n];
        bounds[0] = (f64::NEG_INFINITY, f64::INFINITY);
        let mut problem = Problem { bounds, rows: Vec::new(), simplex: Simplex::default() };
        problem.add_rows(rng.usize(1..n), rng);
        problem.simplex.set_cost(0, 1.0);
        for _ in 0..30 {
            match problem.solve() {
                Outcome::Optimal => {
                    optimal += 1;
                    problem.check_trial(rng);
                }
                _ => infeasible += 1,
            }
            match rng.u8(..8) {
                0 | 1 => problem.simplex.keep_awake(rng.usize(..4)),
                2 => problem.simplex.anchor(),
                3 => problem.simplex.return_to_anchor(),
                _ => {}
            }
            for _ in 0..3 {
                let lower = f64::from(rng.i8(-3..=1));
                problem.bounds[rng.usize(1..n)] = (lower, lower + f64::from(rng.u8(..6)));
            }
            if rng.u8(..8) == 0 {
                problem.add_rows(3, rng);
            }
        }
    }
    assert!(optimal > 500 && infeasible > 500, "{optimal} optimal and {infeasible} infeasible");
}

#[test]
fn infinite_bounds_give_an_optimum_or_a_ray() {
    let (mut optimal, mut unbounded) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let kinds = [(f64::NEG_INFINITY, f64::INFINITY), (0.0, f64::INFINITY), (f64::NEG_INFINITY, 2.0)];
        let n = rng.usize(3..12);
        let bounds = (0..n).map(|j| kinds[if j == 0 { 0 } else { rng.usize(..3) }]).collect();
        let mut problem = Problem { bounds, rows: Vec::new(), simplex: Simplex::default() };
        problem.add_rows(rng.usize(n..4 * n), rng);
        problem.simplex.set_cost(0, 1.0);
        match problem.solve() {
            Outcome::Optimal => optimal += 1,
            Outcome::Unbounded => unbounded += 1,
            outcome => panic!("{outcome:?} at seed {seed}, although 0 is a solution"),
        }
    }
    assert!(optimal > 50 && unbounded > 50, "{optimal} optimal and {unbounded} unbounded");
}
