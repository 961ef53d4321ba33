//! Array access and the global constraints.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::assert_means;
use crate::constraints::{Reading, Rejected, Sort, Source, signatures};
use crate::harness::oracle;
use crate::model::{IntSet, Relation, VarId};
use crate::{Argument, DetailedError, Int, Problem, Set};

fn count(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&other| other == value).count() as i64
}

fn distinct(values: &[i64]) -> i64 {
    values.iter().collect::<BTreeSet<_>>().len() as i64
}

/// The number of nodes on the cycle through `start`, or 0 if there is none.
fn cycle(next: &[i64], start: i64) -> usize {
    let mut walk =
        std::iter::successors(Some(next[start as usize]), |&node| Some(next[node as usize])).take(next.len());
    walk.position(|node| node == start).map_or(0, |at| at + 1)
}

/// The greatest demand at any time, of tasks given as a start, a duration and a demand.
fn peak(tasks: &[(i64, i64, i64)]) -> i64 {
    let at =
        |time| tasks.iter().filter(|task| (task.0..task.0 + task.1).contains(&time)).map(|task| task.2).sum();
    (0..9).map(at).max().unwrap()
}

#[test]
fn array_access_and_positions() {
    assert_means(
        -1..=3,
        |p, [i, x, y]| {
            let item = p.element(i, [x + 1, y + 0, x + 0])?;
            Ok(p.post(item.eq(2))?)
        },
        |[i, x, y]| [(0, x + 1), (1, y), (2, x)].contains(&(i, 2)),
    );
    assert_means(
        0..=2,
        |p, xs: [_; 3]| {
            let (max, min) = (p.arg_max(xs)?, p.arg_min(xs)?);
            Ok(p.post(max.eq(1) & min.eq(0))?)
        },
        |[x, y, z]| x < y && x <= z && z <= y,
    );
}

#[test]
fn permutations() {
    assert_means(
        0..=2,
        |p, xs: [_; 3]| p.all_different_except(xs, [0]),
        |xs| count(&xs, 1) < 2 && count(&xs, 2) < 2,
    );
    assert_means(
        0..=2,
        |p, [a, b, c, d]| p.inverse([a, b], [c, d]),
        |xs| [[0, 1, 0, 1], [1, 0, 1, 0]].contains(&xs),
    );
    assert_means(0..=3, |p, xs: [_; 4]| p.circuit(xs), |xs| cycle(&xs, 0) == 4);
    assert_means(
        0..=3,
        |p, xs: [_; 4]| p.subcircuit(xs),
        |xs| {
            let moved: Vec<i64> = (0..4).filter(|&node| xs[node as usize] != node).collect();
            moved.iter().all(|&node| cycle(&xs, node) == moved.len())
        },
    );
}

#[test]
fn counting() {
    assert_means(
        0..=3,
        |p, [x, y, z, n]| {
            let found = p.count([x, y, z], n - 1)?;
            Ok(p.post(found.eq(n))?)
        },
        |[x, y, z, n]| count(&[x, y, z], n - 1) == n,
    );
    assert_means(
        0..=3,
        |p, xs: [_; 3]| {
            let (odd, kinds) = (p.among(xs, [1, 3])?, p.nvalue(xs)?);
            Ok(p.post(odd.eq(kinds))?)
        },
        |xs| count(&xs, 1) + count(&xs, 3) == distinct(&xs),
    );
    assert_means(
        0..=2,
        |p, [x, y, z, n]| p.global_cardinality([x, y, z], [(0, n), (2, x)]),
        |[x, y, z, n]| count(&[x, y, z], 0) == n && count(&[x, y, z], 2) == x,
    );
    assert_means(
        0..=2,
        |p, xs: [_; 4]| p.global_cardinality_within(xs, [(0, 1..=2), (1, 0..=1)]),
        |xs| (1..=2).contains(&count(&xs, 0)) && count(&xs, 1) <= 1,
    );
    assert_means(
        0..=2,
        |p, xs: [_; 4]| p.sliding_sum(xs, 3, 2..=4),
        |xs| xs.windows(3).all(|window| (2..=4).contains(&window.iter().sum::<i64>())),
    );
    let load = |bins: [i64; 3], bin| {
        bins.iter().zip([1, 2, 2]).filter(|item| *item.0 == bin).map(|item| item.1).sum::<i64>()
    };
    assert_means(
        0..=2,
        |p, xs: [_; 3]| p.bin_packing(xs, [1, 2, 2], 3),
        |xs| (0..3).all(|bin| load(xs, bin) <= 3),
    );
    assert_means(
        0..=3,
        |p, [x, y, z, a, b]| p.bin_packing_load([x, y, z], [1, 2, 2], [a, b]),
        |[x, y, z, a, b]| x.max(y).max(z) < 2 && [a, b] == [0, 1].map(|bin| load([x, y, z], bin)),
    );
}

#[test]
fn scheduling() {
    assert_means(
        0..=2,
        |p, [x, y, z, c]| p.cumulative([x, y, z], [2, 1, 2], [1, 2, 1], c + 1),
        |[x, y, z, c]| peak(&[(x, 2, 1), (y, 1, 2), (z, 2, 1)]) <= c + 1,
    );
    assert_means(
        0..=3,
        |p, [x, y, d]| p.disjunctive([x, y], [d, y]),
        |[x, y, d]| peak(&[(x, d, 1), (y, y, 1)]) <= 1,
    );
    assert_means(
        0..=2,
        |p, [x, y, z]| {
            let present = [p.reify(z.ge(1))?, p.reify(z.le(1))?];
            p.cumulative_optional([x, y], [2, 1], present, [1, 2], 2)
        },
        |[x, y, z]| z != 1 || peak(&[(x, 2, 1), (y, 1, 2)]) <= 2,
    );
    assert_means(
        0..=2,
        |p, [x, y, z]| {
            let present = [p.reify(z.ge(1))?, p.reify(z.le(1))?];
            p.disjunctive_optional([x, y], [2, 1], present)
        },
        |[x, y, z]| z != 1 || peak(&[(x, 2, 1), (y, 1, 1)]) <= 1,
    );
    assert_means(
        0..=2,
        |p, [start, duration, x, z]| {
            let chosen = [p.reify(z.ge(1))?, p.reify(z.le(1))?];
            p.alternative((start, duration), 1, [x, z], [2, 1], chosen)
        },
        |[start, duration, x, z]| [(x, 2, 2), (0, 1, 0)].contains(&(start, duration, z)),
    );
    assert_means(
        0..=2,
        |p, [start, duration, x, y]| {
            let included = [p.reify(x.ge(0))?, p.reify(y.ge(1))?];
            p.span((start, duration), 1, [x, y], [1, 1], included)
        },
        |[start, duration, x, y]| {
            (start, duration) == if y == 0 { (x, 1) } else { (x.min(y), (x - y).abs() + 1) }
        },
    );
    assert_means(
        0..=2,
        |p, [a, b, c, d]| p.diffn([a, b], [c, d], [2, 1], [1, 2]),
        |[a, b, c, d]| a + 2 <= b || b < a || c < d || d + 2 <= c,
    );
}

#[test]
fn tables_and_automata() {
    assert_means(
        0..=2,
        |p, xs: [_; 2]| p.table(xs, [[0, 2], [1, 1], [3, 0]]),
        |xs| [[0, 2], [1, 1]].contains(&xs),
    );
    assert_means(
        0..=2,
        |p, xs: [_; 4]| p.regular(xs, [[Some(0), Some(1)], [Some(0), None]], [0]),
        |xs| count(&xs, 2) == 0 && xs[3] == 0 && !xs.windows(2).any(|pair| pair == [1, 1]),
    );
    assert_means(
        0..=3,
        |p, [x, y, cost]| {
            p.cost_regular([x, y], [[Some((0, 0)), Some((1, 2))], [Some((0, 1)), None]], [0, 1], cost)
        },
        |xs| [[0, 0, 0], [0, 1, 2], [1, 0, 3]].contains(&xs),
    );
    assert_means(
        0..=3,
        |p, xs: [_; 2]| {
            p.mdd(xs, [(0, 0..=1, Some(2)), (0, 3..=3, Some(1)), (1, 0..=1, None), (2, 2..=2, None)])
        },
        |xs| [[0, 2], [1, 2], [3, 0], [3, 1]].contains(&xs),
    );
}

/// A set over 0 and 1 whose members are the bits of `x`.
fn set_of_bits(problem: &mut Problem, x: Int) -> Result<Set, DetailedError> {
    let set = problem.set(0..=1)?;
    let (low, high) = (problem.contains(set, 0)?, problem.contains(set, 1)?);
    problem.post((low.to_int() + 2 * high.to_int()).eq(x))?;
    Ok(set)
}

#[test]
fn sets() {
    let both = |p: &mut Problem, x, y| Ok::<_, DetailedError>([set_of_bits(p, x)?, set_of_bits(p, y)?]);
    assert_means(0..=3, |p, [x, y]| both(p, x, y).and_then(|sets| p.all_disjoint(sets)), |[x, y]| x & y == 0);
    assert_means(
        0..=3,
        |p, [x, y]| both(p, x, y).and_then(|sets| p.partition_set(sets, 0..=1)),
        |[x, y]| x ^ y == 3,
    );
    assert_means(
        0..=3,
        |p, [x, y]| set_of_bits(p, x).and_then(|set| p.sum_set(set, [(0, 3), (1, -1)], y)),
        |[x, y]| 3 * (x & 1) - (x >> 1) == y,
    );
    assert_means(
        0..=3,
        |p, [x, y, a, b]| both(p, x, y).and_then(|sets| p.int_set_channel([a, b], sets)),
        |[x, y, a, b]| a.max(b) < 2 && y == a + 2 * b && x == 3 - y,
    );
    assert_means(
        0..=3,
        |p, [x, y]| {
            let (set, booleans) = (set_of_bits(p, x)?, [p.reify(y.eq(0))?, p.reify(y.le(1))?]);
            p.link_set_to_booleans(set, booleans)
        },
        |[x, y]| x == i64::from(y == 0) + 2 * i64::from(y <= 1),
    );
}

#[test]
fn orders() {
    assert_means(0..=2, |p, [a, b, c, d]| p.lex_less([a, b], [c, d]), |[a, b, c, d]| [a, b] < [c, d]);
    assert_means(0..=2, |p, [a, b, c, d]| p.lex_less_eq([a, b], [c, d]), |[a, b, c, d]| [a, b] <= [c, d]);
    assert_means(0..=2, |p, xs: [_; 3]| p.increasing(xs), |xs| xs.is_sorted());
    let precedes =
        |xs: &[i64], first, second| xs.iter().find(|&&x| x == first || x == second) != Some(&second);
    assert_means(0..=2, |p, xs: [_; 3]| p.value_precede_chain([2, 0], xs), |xs| precedes(&xs, 2, 0));
    assert_means(
        1..=3,
        |p, xs: [_; 3]| p.seq_precede_chain(xs),
        |xs| precedes(&xs, 1, 2) && precedes(&xs, 2, 3),
    );
}

/// Draws the arguments of a global from a problem's variables, and notes them as a user of the library would give them.
struct Caller {
    problem: Problem,
    arguments: Vec<Argument>,
    rng: Rng,
}

impl Caller {
    fn variable(&mut self, sort: Sort) -> (VarId, Argument) {
        if sort == Sort::Bool {
            let b = self.problem.bool();
            return (b.id(), b.into());
        }
        let min = self.rng.i64(0..=2);
        let x = self.problem.int(min..=min + 1).unwrap();
        (x.id(), x.into())
    }

    fn length(&mut self, length: Option<usize>) -> usize {
        length.unwrap_or_else(|| self.rng.usize(1..=2))
    }

    fn note<T>(&mut self, value: T, argument: impl Into<Argument>) -> Reading<T> {
        self.arguments.push(argument.into());
        Ok(value)
    }
}

impl Source for Caller {
    fn var(&mut self) -> Reading<VarId> {
        let (x, argument) = self.variable(Sort::Int);
        self.note(x, argument)
    }

    fn vars(&mut self, sort: Sort, length: Option<usize>) -> Reading<Box<[VarId]>> {
        let (vars, arguments): (Vec<_>, Vec<_>) =
            (0..self.length(length)).map(|_| self.variable(sort)).unzip();
        self.note(vars.into(), arguments)
    }

    fn int(&mut self) -> Reading<i64> {
        let value = self.rng.i64(1..=2);
        self.note(value, value)
    }

    fn constants(&mut self, sort: Sort, length: Option<usize>) -> Reading<Arc<[i64]>> {
        let values: Arc<[i64]> = (0..self.length(length)).map(|_| self.rng.i64(0..=1)).collect();
        let typed = |&value: &i64| if sort == Sort::Bool { Argument::from(value == 1) } else { value.into() };
        self.note(values.clone(), Argument::array(values.iter().map(typed)))
    }

    fn set(&mut self) -> Reading<IntSet> {
        self.note(IntSet::range(1, 1), 1..=1)
    }

    fn sets(&mut self, length: usize) -> Reading<Vec<IntSet>> {
        let values = 1..=length as i64;
        self.note(
            values.clone().map(|v| IntSet::range(v, v)).collect(),
            Argument::array(values.map(|v| v..=v)),
        )
    }

    fn reject(&mut self, _: String) -> Rejected {
        Rejected
    }
}

#[test]
fn every_registered_global_can_be_posted_by_name() {
    for signature in signatures() {
        let mut solved = 0;
        for seed in 0..2000 {
            let mut caller =
                Caller { problem: Problem::new(), arguments: Vec::new(), rng: Rng::with_seed(seed) };
            let Some(global) = signature.read(&mut caller).ok().filter(|global| global.validate().is_ok())
            else {
                continue;
            };
            let (mut problem, mut model) = (caller.problem, crate::model::Model::default());
            model.variables.clone_from(&problem.model.variables);
            model.constraints.push(Relation::Global(global).into());
            let expected = oracle::all_solutions(&model);
            problem.constrain(signature.name(), caller.arguments).unwrap();
            let found = problem.solutions().map(|solution| solution.values).collect();
            oracle::assert_same(found, &expected, &(signature.name(), seed));
            solved += usize::from(!expected.is_empty());
            if solved == 3 {
                break;
            }
        }
        assert_eq!(solved, 3, "{} has too few calls with a solution", signature.name());
    }
}
