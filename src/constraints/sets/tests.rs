//! Constraints on set variables.

use std::sync::Arc;

use crate::flatzinc::read;
use crate::harness::compare::{every_option, search};
use crate::harness::{Case, Consistency, Generator, check};
use crate::model::SetOperator::{self, Difference, Intersection, SymmetricDifference, Union};
use crate::model::SetRelation::{self, Cardinality, Contains, Operation};
use crate::model::{Comparison, IntSet, LIMIT, Relation, SetId, Strength, VarId};
use crate::portfolio::Options;

const OPERATORS: [SetOperator; 4] = [Intersection, Union, Difference, SymmetricDifference];

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).instances(250).consistent(Strength::Default, Consistency::Domain)
}

/// A set whose cardinality the model speaks of half the time, which brings in the reasoning on sizes.
fn counted(g: &mut Generator, most: u64) -> SetId {
    let set = g.set(most);
    if g.one_in(2) {
        let size = if g.one_in(2) { g.value(1..=2) } else { -1 };
        let n = if size < 0 { g.int_in(0..=3) } else { g.constant(size) };
        g.post(Relation::Set(Cardinality(set, n)));
    }
    set
}

/// Tests a relation over plain sets for its consistency, and over counted ones.
fn check_both(
    name: &'static str,
    reified: bool,
    draw: impl Fn(&mut Generator, fn(&mut Generator, u64) -> SetId) -> SetRelation,
) {
    let modes = |case: Case<'static>| if reified { case.reified() } else { case };
    modes(domain_consistent(name)).check(|g| Relation::Set(draw(g, Generator::set)));
    modes(Case::new(name).instances(250)).check(|g| Relation::Set(draw(g, counted)));
}

#[test]
fn contains() {
    check_both("set contains", true, |g, set| Contains(set(g, 4), g.int_in(-2..=4)));
}

/// More elements than get a clause each.
#[test]
fn contains_in_a_large_universe() {
    Case::new("large set contains").reified().instances(60).check(|g| {
        let x = g.fresh(IntSet::range(-1, 6));
        Relation::Set(Contains(g.set_over([0, 1, 2, 4, 5, 6].into_iter().collect()), x))
    });
}

#[test]
fn cardinality() {
    check_both("set cardinality", true, |g, set| Cardinality(set(g, 5), g.int_in(-1..=5)));
}

#[test]
fn comparisons() {
    check_both("set comparisons", true, |g, set| {
        g.pick(&[SetRelation::Subset, SetRelation::Equal, SetRelation::Unequal])(set(g, 3), set(g, 3))
    });
}

#[test]
fn order() {
    Case::new("set order").reified().check(|g| {
        Relation::Set(SetRelation::Before { x: counted(g, 4), y: counted(g, 4), strict: g.one_in(2) })
    });
}

#[test]
fn operations() {
    check_both("set operations", true, |g, set| Operation(g.pick(&OPERATORS), [(); 3].map(|()| set(g, 3))));
}

#[test]
fn element() {
    Case::new("set element").reified().check(|g| {
        let (first, constants) = (g.value(-1..=2), g.one_in(3));
        let array = g.several(0..=3, |g| if constants { g.constant_set() } else { counted(g, 2) });
        let index = g.int_in(first - 1..=first + 3);
        Relation::Set(SetRelation::Element { index, first, array, result: counted(g, 3) })
    });
}

#[test]
fn disjoint() {
    check_both("disjoint sets", false, |g, set| SetRelation::Disjoint(g.several(0..=3, |g| set(g, 3))));
    check_both("partition", false, |g, set| {
        let whole = if g.one_in(3) { set(g, 3) } else { g.constant_set() };
        SetRelation::Partition(g.several(0..=3, |g| set(g, 3)), whole)
    });
}

#[test]
fn many_disjoint_sets() {
    domain_consistent("many disjoint sets").instances(30).check(|g| {
        let sets: Arc<[SetId]> = g.several(7..=9, |g| g.set_over(IntSet::range(1, 1)));
        let whole = g.model.constant_set(&IntSet::range(1, 1));
        Relation::Set(if g.one_in(2) {
            SetRelation::Disjoint(sets)
        } else {
            SetRelation::Partition(sets, whole)
        })
    });
}

#[test]
fn sum() {
    Case::new("set sum").reified().check(|g| {
        let weights = g.several(0..=5, |g| (g.value(-1..=3), g.value(-3..=3)));
        Relation::Set(SetRelation::Sum { weights, set: counted(g, 4), total: g.int() })
    });
}

#[test]
fn channels() {
    check_both("int set channel", false, |g, set| {
        let (first_int, first_set) = (g.value(0..=1), g.value(-1..=2));
        let ints = g.ints_in(0..=2, first_set - 1..=first_set + 2);
        SetRelation::Channel { ints, first_int, sets: g.several(0..=3, |g| set(g, 3)), first_set }
    });
    check_both("set link", false, |g, set| SetRelation::Link {
        set: set(g, 4),
        first: g.value(-2..=1),
        bools: g.bools(0..=4),
    });
}

/// The result of an operation that nobody sees, with its cardinality, which is returned.
fn unseen_result(g: &mut Generator, x: SetId, y: SetId) -> VarId {
    let universe = if g.one_in(4) {
        g.domain(-1..=3)
    } else {
        g.model[x].universe.iter().chain(g.model[y].universe.iter()).collect()
    };
    let (result, domain) = (g.set_over(universe), g.domain(0..=4));
    let (n, operator) = (g.int_over(domain), g.pick(&OPERATORS));
    g.hide_set(result);
    if !g.one_in(4) {
        g.hide(n);
    }
    g.post(Relation::Set(Operation(operator, [x, y, result])));
    g.post(Relation::Set(Cardinality(result, n)));
    n
}

#[test]
fn cardinality_of_a_result() {
    Case::new("cardinality of a result").instances(800).check(|g| {
        let (x, y) = (counted(g, 4), counted(g, 4));
        let terms = g.several(1..=2, |g| {
            (g.value(-1..=1), if g.one_in(2) { unseen_result(g, x, y) } else { unseen_result(g, y, x) })
        });
        g.space = 64;
        let terms = if g.one_in(3) { [].into() } else { terms };
        Relation::Linear {
            terms,
            comparison: g.pick(&[Comparison::Le, Comparison::Le, Comparison::Eq]),
            rhs: g.value(-2..=2),
        }
    });
}

/// Most elements are in both sets or in neither, so that the few open ones lie in different words.
#[test]
fn results_over_several_words() {
    const OPEN: [i64; 4] = [1, 64, 65, 130];
    for (name, apply) in [
        ("intersect", (|a, b| a & b) as fn(u32, u32) -> u32),
        ("union", |a, b| a | b),
        ("diff", |a, b| a & !b),
    ] {
        let settled = (1..=130).filter(|v| !OPEN.contains(v));
        let fix = |v| {
            format!("constraint set_in_reif({v}, x, {0}); constraint set_in_reif({v}, y, {0});", v == 100)
        };
        let size = 2 + apply(1, 1);
        let text = format!(
            "var set of 1..130: x :: output_var; var set of 1..130: y :: output_var; var set of 1..130: z;
            constraint set_{name}(x, y, z); constraint set_card(z, {size}); {} solve satisfy;",
            settled.map(fix).collect::<String>()
        );
        let model = read("words.fzn", text.as_bytes()).unwrap();
        let expected = (0..256).filter(|bits| apply(bits / 16, bits % 16).count_ones() == 2).count();
        for options in every_option(&mut fastrand::Rng::with_seed(0)) {
            let found = search(&model, &Options { enumerate: true, ..options }).solutions;
            found
                .iter()
                .for_each(|solution| assert_eq!(crate::model::check::check(&model, solution), Ok(())));
            assert_eq!(found.len(), expected, "{name}");
        }
    }
}

#[test]
fn vast_constants_and_sparse_universes() {
    const ENDS: [i64; 7] = [-LIMIT, -7, 0, 1, 1 << 40, LIMIT - 1, LIMIT];
    let set = |g: &mut Generator| {
        if g.one_in(2) {
            let ranges: Vec<_> = g.several(0..=2, |g| (g.pick(&ENDS), g.pick(&ENDS)));
            return g.model.constant_set(&IntSet::from_ranges(ranges));
        }
        let universe = g.several(1..=3, |g| g.pick(&ENDS));
        let (set, n) = (g.set_over(universe), g.int_in(0..=3));
        g.post(Relation::Set(Cardinality(set, n)));
        set
    };
    let int = |g: &mut Generator| {
        let domain = g.several(1..=4, |g| g.pick(&ENDS));
        g.int_over(domain)
    };
    Case::new("vast sets").reified().instances(600).check(|g| {
        let (x, y) = (set(g), set(g));
        Relation::Set(match g.size(..7) {
            0 => Contains(x, int(g)),
            1 => Cardinality(x, int(g)),
            2 => SetRelation::Subset(x, y),
            3 => SetRelation::Equal(x, y),
            4 => SetRelation::Before { x, y, strict: g.one_in(2) },
            5 => SetRelation::Element {
                index: g.int_in(0..=3),
                first: 1,
                array: [x, y].into(),
                result: set(g),
            },
            _ => Operation(g.pick(&OPERATORS), [x, y, set(g)]),
        })
    });
    check("vast disjoint sets", |g| {
        let sets = g.several(1..=2, set);
        Relation::Set(if g.one_in(2) {
            SetRelation::Disjoint(sets)
        } else {
            SetRelation::Partition(sets, set(g))
        })
    });
}
