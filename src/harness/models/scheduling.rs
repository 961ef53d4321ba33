//! The scheduling worker on small shops and projects, each written in a way that is drawn at random.

use fastrand::Rng;

use super::random::small_models;
use super::{final_cost, list, read};
use crate::analysis::Analysis;
use crate::harness::compare::{Record, search};
use crate::harness::trials::{self, Trial};
use crate::model::{Model, Solution};
use crate::portfolio::{Heuristic, Limits, Options, Outcome, Switch, solve_with};
use crate::workers::scheduling;

const HORIZON: i64 = 99;
const MACHINES: usize = 3;

#[derive(Clone, Copy)]
struct Mode {
    machine: usize,
    length: i64,
    demand: i64,
}

struct Task {
    modes: Vec<Mode>,
    release: i64,
    /// With the lag from its end.
    predecessor: Option<(usize, i64)>,
    due: i64,
    weight: i64,
}

struct Instance {
    tasks: Vec<Task>,
    /// By two tasks that share a machine. Empty if there are none.
    setups: Vec<Vec<i64>>,
    /// A renewable resource and a budget, both on the modes' demands.
    capacity: Option<i64>,
    budget: Option<i64>,
    is_tardiness: bool,
}

impl Instance {
    /// The tasks without a predecessor, two at least, can meet on machine 0. So each task is tied to a resource.
    fn draw(rng: &mut Rng) -> Self {
        let (count, most_modes) = (rng.usize(3..=5), rng.usize(1..=3));
        let task = |index: usize| {
            let predecessor =
                (index >= 2 && rng.bool()).then(|| (rng.usize(..index), rng.i64(-4..=2).max(0)));
            let first = if predecessor.is_none() { 0 } else { rng.usize(..MACHINES) };
            let modes = (0..rng.usize(1..=most_modes))
                .map(|k| Mode {
                    machine: (first + k) % MACHINES,
                    length: rng.i64(1..=6),
                    demand: rng.i64(1..=3),
                })
                .collect();
            Task {
                modes,
                release: rng.i64(-6..=4).max(0),
                predecessor,
                due: rng.i64(2..=10),
                weight: rng.i64(1..=3),
            }
        };
        let tasks: Vec<Task> = (0..count).map(task).collect();
        let rows = if rng.u8(..4) == 0 { count } else { 0 };
        let setups = (0..rows).map(|_| (0..count).map(|_| rng.i64(0..=5)).collect()).collect();
        let spent: i64 = tasks.iter().map(|task| task.modes[0].demand).sum();
        let (capacity, budget) =
            ((rng.u8(..3) == 0).then(|| rng.i64(3..=5)), (rng.u8(..5) == 0).then_some(spent));
        Self { tasks, setups, capacity, budget, is_tardiness: rng.u8(..3) == 0 }
    }

    fn setup(&self, a: usize, b: usize) -> i64 {
        self.setups.get(a).map_or(0, |row| row[b])
    }

    /// The least cost over all modes and all orders in which the remaining tasks can be put at their first free time.
    fn optimum(&self, placed: &mut Vec<(usize, Mode, i64)>) -> i64 {
        if placed.len() == self.tasks.len() {
            let ends = placed.iter().map(|&(task, mode, start)| (&self.tasks[task], start + mode.length));
            return match self.budget {
                Some(most) if placed.iter().map(|it| it.1.demand).sum::<i64>() > most => i64::MAX,
                _ if self.is_tardiness => ends.map(|(task, end)| task.weight * (end - task.due).max(0)).sum(),
                _ => ends.map(|it| it.1).max().unwrap(),
            };
        }
        let mut least = i64::MAX;
        for (index, task) in self.tasks.iter().enumerate() {
            let end = |task: usize| placed.iter().find(|it| it.0 == task).map(|it| it.2 + it.1.length);
            let ready = task.predecessor.map_or(Some(0), |(before, lag)| end(before).map(|end| end + lag));
            let Some(ready) = ready.filter(|_| end(index).is_none()) else { continue };
            for &mode in &task.modes {
                let start =
                    (ready.max(task.release)..).find(|&start| self.fits(placed, index, mode, start)).unwrap();
                placed.push((index, mode, start));
                least = least.min(self.optimum(placed));
                placed.pop();
            }
        }
        least
    }

    fn fits(&self, placed: &[(usize, Mode, i64)], task: usize, mode: Mode, start: i64) -> bool {
        let is_apart = |&(other, its, from): &(usize, Mode, i64)| {
            its.machine != mode.machine
                || from + its.length + self.setup(other, task) <= start
                || start + mode.length + self.setup(task, other) <= from
        };
        let load = |time| {
            placed
                .iter()
                .filter(|it| (it.2..it.2 + it.1.length).contains(&time))
                .map(|it| it.1.demand)
                .sum::<i64>()
        };
        placed.iter().all(is_apart)
            && self
                .capacity
                .is_none_or(|most| (start..start + mode.length).all(|time| load(time) + mode.demand <= most))
    }
}

/// Task `i` has the variables `s{i}`, `d{i}`, `e{i}`, `machine{i}` and `demand{i}`, and for its mode `k` the Boolean
/// `on{i}_{k}` and the integer `is{i}_{k}`.
struct Text<'a> {
    instance: &'a Instance,
    rng: &'a mut Rng,
    variables: Vec<String>,
    constraints: Vec<String>,
}

impl Text<'_> {
    fn var(&mut self, domain: &str, name: String) -> String {
        self.variables.push(format!("var {domain}: {name};\n"));
        name
    }

    fn fresh(&mut self, domain: &str) -> String {
        self.var(domain, format!("x{}", self.variables.len()))
    }

    fn post(&mut self, constraint: String) {
        self.constraints.push(format!("constraint {constraint};\n"));
    }

    /// A Boolean that implies a constraint, or is equivalent to it.
    fn switch(&mut self, predicate: &str, arguments: String) -> String {
        let (b, suffix) = (self.fresh("bool"), if self.rng.bool() { "imp" } else { "reif" });
        self.post(format!("{predicate}_{suffix}({arguments}, {b})"));
        b
    }

    /// The arguments of `int_lin_le` for a lag from the end of `a` to the start of `b`, with any further term.
    fn before(&mut self, a: usize, b: usize, lag: i64, more: Option<(i64, &str)>) -> String {
        let mut terms = match self.rng.u8(..3) {
            0 => vec![(1, format!("s{a}")), (1, format!("d{a}")), (-1, format!("s{b}"))],
            1 => vec![(1, format!("e{a}")), (-1, format!("s{b}"))],
            _ => vec![(1, format!("e{a}")), (1, format!("d{b}")), (-1, format!("e{b}"))],
        };
        terms.extend(more.map(|(factor, x)| (factor, x.to_string())));
        format!("{}, {}, {}", list(terms.iter().map(|it| it.0)), list(terms.iter().map(|it| &it.1)), -lag)
    }

    /// Returns the start of each mode on a resource.
    fn task(&mut self, i: usize, style: u8) -> Vec<String> {
        let Task { modes, release, .. } = &self.instance.tasks[i];
        self.var(&format!("{release}..{HORIZON}"), format!("s{i}"));
        self.var(&format!("0..{HORIZON}"), format!("e{i}"));
        let equations =
            [format!("[1, 1, -1], [s{i}, d{i}, e{i}]"), format!("[1, -1, -1], [e{i}, s{i}, d{i}]")];
        let equation = &equations[self.rng.usize(..2)];
        self.post(format!("int_lin_eq({equation}, 0)"));
        let ons: Vec<String> = (0..modes.len()).map(|k| self.var("bool", format!("on{i}_{k}"))).collect();
        let ones: Vec<String> = (0..modes.len()).map(|k| self.var("0..1", format!("is{i}_{k}"))).collect();
        ons.iter().zip(&ones).for_each(|(on, one)| self.post(format!("bool2int({on}, {one})")));
        let column = |entry: fn(&Mode) -> i64| modes.iter().map(entry).collect::<Vec<_>>();
        let columns = [
            ("d", column(|it| it.length)),
            ("machine", column(|it| it.machine as i64)),
            ("demand", column(|it| it.demand)),
        ];
        let columns = columns.map(|(name, values)| {
            let (min, max) = (values.iter().min().unwrap(), values.iter().max().unwrap());
            (self.var(&format!("{min}..{max}"), format!("{name}{i}")), values)
        });
        let mut starts = vec![format!("s{i}"); modes.len()];
        if style < 2 {
            let mode = self.fresh(&format!("1..{}", modes.len()));
            (1..).zip(&ons).for_each(|(k, on)| self.post(format!("int_eq_reif({mode}, {k}, {on})")));
            for (x, values) in &columns {
                let tuples = list((1..).zip(values).flat_map(|(k, &value)| [k, value]));
                self.post(match style {
                    0 => format!("array_int_element({mode}, {}, {x})", list(values)),
                    _ => format!("oriel_int_table([{mode}, {x}], {tuples})"),
                });
            }
            return starts;
        }
        for (x, values) in &columns[usize::from(style == 3)..] {
            let (factors, vars) = (list(values.iter().chain([&-1])), list(ones.iter().chain([x])));
            self.post(format!("int_lin_eq({factors}, {vars}, 0)"));
        }
        if style == 2 {
            self.post(format!("int_lin_eq({}, {}, 1)", list(ones.iter().map(|_| 1)), list(&ones)));
        } else {
            for (start, on) in starts.iter_mut().zip(&ons) {
                *start = self.fresh(&format!("0..{HORIZON}"));
                let is_zero = self.switch("int_eq", format!("{start}, 0"));
                self.post(format!("bool_clause([{on}, {is_zero}], [])"));
            }
            self.post(format!(
                "oriel_alternative(s{i}, d{i}, 1, {}, {}, {})",
                list(&starts),
                list(&columns[0].1),
                list(&ons)
            ));
        }
        starts
    }

    fn machine(&mut self, machine: usize, starts: &[Vec<String>], is_cumulative: bool) {
        let tasks = self.instance.tasks.iter().enumerate();
        let users =
            tasks.filter_map(|(i, task)| Some((i, task.modes.iter().position(|it| it.machine == machine)?)));
        let each = |entry: &dyn Fn(usize, usize) -> String| list(users.clone().map(|(i, k)| entry(i, k)));
        let (starts, lengths) = (each(&|i, k| starts[i][k].clone()), each(&|i, _| format!("d{i}")));
        self.post(match is_cumulative {
            true => {
                format!("oriel_cumulative({starts}, {lengths}, {}, 1)", each(&|i, k| format!("is{i}_{k}")))
            }
            false => {
                format!("oriel_disjunctive_opt({starts}, {lengths}, {})", each(&|i, k| format!("on{i}_{k}")))
            }
        });
    }

    fn pair(&mut self, a: usize, b: usize, style: u8) {
        let lags = [self.instance.setup(a, b), self.instance.setup(b, a)];
        let differ = self.fresh("bool");
        self.post(format!("int_ne_reif(machine{a}, machine{b}, {differ})"));
        let is_same =
            [a, b].map(|i| self.instance.tasks[i].modes.iter().map(|it| it.machine).collect::<Vec<_>>());
        if style == 2 && is_same[0].len() == 1 && is_same[0] == is_same[1] {
            let (order, big) = (self.fresh("0..1"), 2 * HORIZON);
            let rows = [
                self.before(a, b, lags[0] - big, Some((big, &order))),
                self.before(b, a, lags[1], Some((-big, &order))),
            ];
            return rows.into_iter().for_each(|row| self.post(format!("int_lin_le({row})")));
        }
        let rows = [self.before(a, b, lags[0], None), self.before(b, a, lags[1], None)];
        let [first, second] = rows.map(|row| self.switch("int_lin_le", row));
        if style == 1 {
            let order = self.fresh("bool");
            self.post(format!("bool_clause([{first}, {differ}], [{order}])"));
            self.post(format!("bool_clause([{differ}, {order}, {second}], [])"));
        } else {
            self.post(format!("bool_clause([{first}, {differ}, {second}], [])"));
        }
    }

    fn objective(&mut self) {
        let (tasks, is_maximum) = (&self.instance.tasks, self.rng.bool());
        self.var("0..9999", "cost".into());
        if self.instance.is_tardiness {
            let mut terms = vec!["cost".to_string()];
            for (i, task) in tasks.iter().enumerate() {
                let [late, tardy] = [-HORIZON, 0].map(|least| self.fresh(&format!("{least}..{HORIZON}")));
                self.post(format!("int_lin_eq([1, -1], [e{i}, {late}], {})", task.due));
                self.post(if is_maximum {
                    format!("int_max(0, {late}, {tardy})")
                } else {
                    format!("int_le({late}, {tardy})")
                });
                terms.push(tardy);
            }
            let weights = list([-1].into_iter().chain(tasks.iter().map(|task| task.weight)));
            self.post(format!("int_lin_eq({weights}, {}, 0)", list(terms)));
        } else if is_maximum {
            self.post(format!(
                "array_int_maximum(cost, {})",
                list((0..tasks.len()).map(|i| format!("e{i}")))
            ));
        } else {
            (0..tasks.len())
                .for_each(|i| self.post(format!("int_lin_le([1, 1, -1], [s{i}, d{i}, cost], 0)")));
        }
    }
}

/// The instance as FlatZinc, without its solve item.
fn write(instance: &Instance, rng: &mut Rng) -> String {
    let (count, mode_style, machine_style) = (instance.tasks.len(), rng.u8(..4), rng.u8(..5));
    let mut text = Text { instance, rng, variables: Vec::new(), constraints: Vec::new() };
    let starts: Vec<Vec<String>> = (0..count).map(|i| text.task(i, mode_style)).collect();
    for (i, task) in instance.tasks.iter().enumerate() {
        if let Some((before, lag)) = task.predecessor {
            let row = text.before(before, i, lag, None);
            text.post(format!("int_lin_le({row})"));
        }
    }
    if machine_style >= 3 {
        (0..MACHINES).for_each(|machine| text.machine(machine, &starts, machine_style == 4));
    }
    if machine_style < 3 || !instance.setups.is_empty() {
        (0..count).for_each(|b| (0..b).for_each(|a| text.pair(a, b, machine_style)));
    }
    let all = |name: &str| list((0..count).map(|i| format!("{name}{i}")));
    if let Some(capacity) = instance.capacity {
        text.post(format!("oriel_cumulative({}, {}, {}, {capacity})", all("s"), all("d"), all("demand")));
    }
    if let Some(budget) = instance.budget {
        text.post(format!("int_lin_le({}, {}, {budget})", list(vec![1; count]), all("demand")));
    }
    text.objective();
    text.rng.shuffle(&mut text.constraints);
    text.variables.concat() + &text.constraints.concat()
}

/// The solutions of the scheduling worker with no other.
fn alone(model: &Model, moves: u64, seed: u64) -> Vec<Solution> {
    let limits = Limits { failures: Some(moves), ..Limits::default() };
    let presolve = if seed.is_multiple_of(2) { Switch::Auto } else { Switch::Off };
    let options = Options { heuristic: Heuristic::Local, limits, seed, presolve, ..Options::small() };
    let mut record = Record::default();
    assert_eq!(solve_with(&[scheduling::build], model, &options, &mut record).unwrap(), Outcome::Stopped);
    record.solutions
}

#[test]
fn alone_it_reaches_the_optimum_however_the_model_is_written() {
    let (mut with_setups, mut with_modes, mut with_capacity) = (0, 0, 0);
    trials::run("scheduling optimum", 400, |Trial { rng, instance, .. }| {
        let drawn = Instance::draw(rng);
        *instance = write(&drawn, rng) + "solve minimize cost;\n";
        let model = read(instance);
        let analysis = Analysis::of(&model);
        let Some(schedule) = analysis.schedule().0 else {
            // The budget may keep the tasks apart by itself.
            return assert!(drawn.budget.is_some(), "no schedule is found");
        };
        assert!(schedule.has_true_cost);
        with_setups += u64::from(schedule.resources.iter().any(|it| !it.setups.is_empty()));
        with_modes += u64::from(schedule.tasks.iter().any(|it| it.modes.len() > 1));
        with_capacity += u64::from(schedule.resources.iter().any(|it| !it.is_machine()));
        let optimum = drawn.optimum(&mut Vec::new());
        let mut reached = |moves| final_cost(&model, &alone(&model, moves, rng.u64(..)));
        // A short run nearly always does.
        assert_eq!(reached(3_000).filter(|&cost| cost <= optimum).or_else(|| reached(50_000)), Some(optimum));
    });
    trials::assert_met(with_setups, "set-up time");
    trials::assert_met(with_modes, "choice of mode");
    trials::assert_met(with_capacity, "cumulative resource");
}

#[test]
fn side_constraints_that_it_does_not_see_cost_no_correctness() {
    let (mut accepted, mut bound) = (0, 0);
    trials::run("scheduling side constraints", 150, |Trial { rng, instance, .. }| {
        let drawn = Instance::draw(rng);
        let side = match rng.u8(..6) {
            0 => format!("int_lin_le([-1, -1, -1], [s0, s1, s2], {})", -rng.i64(5..25)),
            1 => "int_mod(s1, 3, 2)".into(),
            2 => "int_ne(machine0, machine2)".into(),
            3 => "int_lin_le([1, -1], [s2, s0], 3); constraint int_le(e0, s2)".into(),
            4 => "int_eq(e0, s2)".into(),
            _ => format!("int_le(e1, {})", rng.i64(4..12)),
        };
        *instance = format!("{}constraint {side};\nsolve minimize cost;\n", write(&drawn, rng));
        let model = read(instance);
        let proved = |heuristic, seed| {
            final_cost(&model, &search(&model, &Options { heuristic, seed, ..Options::small() }).solutions)
        };
        let least = proved(Heuristic::Activity, 0);
        assert_eq!(proved(Heuristic::Auto, rng.u64(..)), least);
        accepted += u64::from(final_cost(&model, &alone(&model, 500, rng.u64(..))).is_some());
        bound += u64::from(least.is_some_and(|least| least > drawn.optimum(&mut Vec::new())));
    });
    trials::assert_met(accepted, "schedule that a side constraint accepts");
    trials::assert_met(bound, "side constraint that binds");
}

#[test]
fn whatever_it_reads_into_a_random_model_it_hands_in_only_solutions() {
    let mut found = 0;
    let goal = |writer: &mut super::writer::Writer| {
        format!("minimize {}", if writer.one_in(2) { writer.makespan() } else { writer.int() })
    };
    small_models("scheduling on any model", &[2, 4], goal, |model, _, rng| {
        found += u64::from(final_cost(model, &alone(model, 200, rng.u64(..))).is_some());
    });
    trials::assert_met(found, "schedule");
}

#[test]
fn a_seed_fixes_the_run() {
    trials::run("scheduling seeds", 20, |Trial { rng, instance, .. }| {
        *instance = write(&Instance::draw(rng), rng) + "solve minimize cost;\n";
        let (model, seed) = (read(instance), rng.u64(..));
        assert_eq!(alone(&model, 500, seed), alone(&model, 500, seed));
    });
}
