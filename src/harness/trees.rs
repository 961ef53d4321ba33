//! Random expression trees, flattened, in every mode of views: against brute force, and audited.

use fastrand::Rng;

use super::audit::Tally;
use super::compare::search;
use super::{case, oracle, trials};
use crate::analysis::Policy;
use crate::flatzinc;
use crate::model::check::check;
use crate::model::{Goal, Model};
use crate::portfolio::{Learning, Options, Views};

/// Writes FlatZinc, a variable and a constraint for each node.
struct Flattener {
    /// Chooses the operators. Copies of it give subtrees of one shape, as a comprehension does.
    shape: Rng,
    rng: Rng,
    leaves: Vec<String>,
    nodes: Vec<String>,
    declarations: String,
    constraints: Vec<String>,
}

impl Flattener {
    fn new(mut rng: Rng) -> Self {
        let (mut leaves, mut declarations) = (Vec::new(), String::new());
        let least = if rng.bool() { 0 } else { -3 };
        for i in 0..rng.usize(2..=4) {
            let min = rng.i64(least..=1);
            let values: Vec<String> =
                (min..min + 4).filter(|&v| v == min || rng.u8(..5) > 0).map(|v| v.to_string()).collect();
            declarations += &format!("var {{{}}}: x{i} :: output_var;\n", values.join(","));
            leaves.push(format!("x{i}"));
        }
        Self { shape: rng.fork(), rng, leaves, nodes: Vec::new(), declarations, constraints: Vec::new() }
    }

    /// Declares a variable, and posts `call` with the variable in place of `@`.
    fn define(&mut self, domain: &str, call: String) -> String {
        let name = format!("t{}", self.constraints.len());
        let output = if self.rng.u8(..12) == 0 { " :: output_var" } else { "" };
        let hint = if self.rng.bool() { format!(" :: defines_var({name})") } else { String::new() };
        let strength =
            ["domain", "bounds"].get(self.rng.usize(..40)).map_or(String::new(), |s| format!(" :: {s}"));
        self.declarations += &format!("var {domain}: {name}{output};\n");
        self.constraints.push(format!("{}{hint}{strength}", call.replace('@', &name)));
        name
    }

    fn leaf(&mut self) -> String {
        match self.rng.u8(..16) {
            0 => self.rng.i64(-2..=3).to_string(),
            1 | 2 if !self.nodes.is_empty() => self.nodes[self.rng.usize(..self.nodes.len())].clone(),
            _ => self.leaves[self.rng.usize(..self.leaves.len())].clone(),
        }
    }

    /// Integer trees, as often as not of one shape.
    fn several(&mut self, count: usize, depth: u32) -> Vec<String> {
        let alike = self.shape.bool().then(|| self.shape.clone());
        let next = |_| {
            self.shape = alike.clone().unwrap_or_else(|| self.shape.fork());
            self.int(depth)
        };
        (0..count).map(next).collect()
    }

    /// The arguments of a linear predicate, without the right side.
    fn sum(&mut self, depth: u32, last: Option<&str>) -> String {
        let (count, unit) = (self.shape.usize(1..=3), self.shape.bool());
        let mut terms = self.several(count, depth);
        let mut coefficient = |_| if unit { [1, -1][self.rng.usize(..2)] } else { self.rng.i64(-3..=3) };
        let mut coefficients: Vec<i64> = (0..count).map(&mut coefficient).collect();
        terms.extend(last.map(String::from));
        coefficients.extend(last.map(|_| -1));
        format!("{coefficients:?}, [{}]", terms.join(", "))
    }

    fn int(&mut self, depth: u32) -> String {
        if depth == 0 || self.constraints.len() > 9 || self.shape.u8(..4) == 0 {
            return self.leaf();
        }
        let depth = depth - 1;
        let call = match self.shape.u8(..14) {
            0..=2 => format!("int_lin_eq({}, {})", self.sum(depth, Some("@")), self.rng.i64(-2..=2)),
            3 | 4 => format!("int_times({}, {}, @)", self.int(depth), self.int(depth)),
            5 => format!("int_times({0}, {0}, @)", self.int(depth)),
            6 => format!("int_abs({}, @)", self.int(depth)),
            7 => {
                let (name, mut divisor) = (["div", "mod"][self.shape.usize(..2)], self.int(depth));
                if self.shape.u8(..4) > 0 {
                    let shift = [-5, 4][self.rng.usize(..2)];
                    divisor = self.define("-40..40", format!("int_plus({divisor}, {shift}, @)"));
                }
                format!("int_{name}({}, {divisor}, @)", self.int(depth))
            }
            8 | 9 => {
                let (name, count) = (["maximum", "minimum"][self.shape.usize(..2)], self.shape.usize(2..=3));
                format!("array_int_{name}(@, [{}])", self.several(count, depth).join(", "))
            }
            10 => format!(
                "oriel_int_element({}, 0, [{}], @)",
                self.int(depth.min(1)),
                self.several(3, depth).join(", ")
            ),
            11 => format!(
                "oriel_int_element({}, 0, [{}], @)",
                self.indicator(depth),
                self.several(2, depth).join(", ")
            ),
            _ => return self.indicator(depth),
        };
        let domain = match self.rng.u8(..16) {
            0 => "-1..4",
            1 => "1..40",
            2 => "{-2,-1,0,1,3,4,6}",
            _ => "-40..40",
        };
        let node = self.define(domain, call);
        self.nodes.push(node.clone());
        node
    }

    fn indicator(&mut self, depth: u32) -> String {
        let b = self.bool(depth);
        self.define("0..1", format!("bool2int({b}, @)"))
    }

    fn bool(&mut self, depth: u32) -> String {
        let relation = ["le", "eq", "ne"][self.shape.usize(..3)];
        let form = if self.rng.u8(..8) == 0 { "imp" } else { "reif" };
        let call = match self.shape.u8(..if depth == 0 { 4 } else { 8 }) {
            0..=2 => format!("int_{relation}_{form}({}, {}, @)", self.int(depth), self.int(depth)),
            3 => format!("int_lin_{relation}_{form}({}, {}, @)", self.sum(depth, None), self.rng.i64(-2..=3)),
            4 => format!("bool_not({}, @)", self.bool(depth - 1)),
            kind => format!(
                "bool_{}({}, {}, @)",
                ["and", "or", "xor"][usize::from(kind) - 5],
                self.bool(depth - 1),
                self.bool(depth - 1)
            ),
        };
        self.define("bool", call)
    }

    fn root(&mut self) {
        let depth = self.shape.u32(1..=3);
        let root = match self.shape.u8(..8) {
            0 => format!("bool_clause([{}], [{}])", self.bool(depth - 1), self.bool(depth - 1)),
            1 => format!("oriel_all_different([{}]) :: bounds", self.several(3, depth).join(", ")),
            2 => {
                let b = self.bool(depth);
                self.declarations += &format!("var bool: shown{b} :: output_var = {b};\n");
                return;
            }
            // This closes a cycle of definitions if the leaf is in the tree.
            3 => format!("int_eq({}, {})", self.int(depth), self.leaves[0]),
            kind => format!(
                "int_lin_{}({}, {})",
                ["le", "le", "eq", "ne"][usize::from(kind) - 4],
                self.sum(depth, None),
                self.rng.i64(-2..=4)
            ),
        };
        self.constraints.push(root);
    }

    fn model(mut self) -> String {
        (0..1 + usize::from(self.rng.u8(..4) == 0)).for_each(|_| self.root());
        let goal = match self.rng.u8(..4) {
            0 => format!("minimize {}", self.int(2)),
            _ => "satisfy".to_owned(),
        };

        let constraints: String =
            self.constraints.iter().map(|call| format!("constraint {call};\n")).collect();
        format!("{}{constraints}solve {goal};\n", self.declarations)
    }
}

fn read(text: &str) -> Model {
    flatzinc::read("trees.fzn", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn random_trees_keep_their_solutions_in_every_mode() {
    let (mut tally, mut removed, mut typed, mut dynamic) = (Tally::default(), 0, 0, 0);
    trials::run("trees", 1500, |trial| {
        trial.instance = Flattener::new(trial.rng.fork()).model();
        let mut model = read(&trial.instance);
        let all = oracle::all_solutions(&model);
        // Brute force needs operands before their uses, but recovery must not.
        trial.rng.shuffle(&mut model.constraints);
        let shown =
            |solution: &crate::model::Solution| model.output_vars().map(|x| solution[x]).collect::<Vec<_>>();
        let mut expected: Vec<_> = all.iter().map(shown).collect();
        expected.sort();
        expected.dedup();
        for &(_, views) in crate::cli::choices::VIEWS {
            for learning in [Learning::On, Learning::Off] {
                let options = Options {
                    views,
                    learning,
                    enumerate: trial.rng.u8(..4) > 0,
                    free: trial.rng.bool(),
                    ..Options::small()
                };
                let record = search(&model, &options);
                assert!(
                    record.solutions.iter().all(|solution| check(&model, solution).is_ok()),
                    "{options:?}"
                );
                match model.goal {
                    Goal::Minimize(x) => assert_eq!(
                        record.solutions.last().map(|best| best[x]),
                        all.iter().map(|s| s[x]).min(),
                        "{options:?}"
                    ),
                    _ if options.enumerate => {
                        oracle::assert_same(record.solutions.iter().map(shown).collect(), &expected, &options)
                    }
                    _ => assert_eq!(record.solutions.is_empty(), all.is_empty(), "{options:?}"),
                }
                removed += record.views.removed_variables;
                typed += record.views.typed_nodes;
                dynamic += record.views.dynamic_nodes;
            }
            // A half-reified Boolean may be strengthened, which leaves fewer solutions to compare.
            if !trial.instance.contains("_imp") && views != Views::Off {
                let policy = Policy { views, learning: views != Views::Cached, ..Policy::small() };
                case::audit(&model, &all, policy, None, &mut trial.rng, &mut tally);
            }
        }
    });
    for (count, what) in [
        (tally.inferences, "inference"),
        (removed, "removal"),
        (typed, "typed node"),
        (dynamic, "dynamic node"),
    ] {
        trials::assert_met(count, what);
    }
}

#[test]
fn a_deep_chain_keeps_a_variable_every_few_links() {
    const LINKS: u64 = 20_000;
    let mut text = String::from("var -5..5: t0 :: output_var;\n");
    for i in 1..=LINKS {
        text += &format!("var 0..5: t{i};\nconstraint int_abs(t{}, t{i});\n", i - 1);
    }
    let model = read(&format!("{text}constraint int_le(5, t{LINKS});\nsolve satisfy;"));
    for views in [Views::Auto, Views::Typed, Views::Dynamic, Views::Cached] {
        let record =
            search(&model, &Options { views, learning: Learning::Off, enumerate: true, ..Options::small() });
        assert_eq!(record.solutions.len(), 2);
        assert!(record.solutions.iter().all(|solution| check(&model, solution).is_ok()));
        assert!(
            (LINKS / 2..LINKS).contains(&record.views.removed_variables),
            "{views:?}: {:?}",
            record.views
        );
        assert!(record.statistics.propagations < 20 * LINKS, "{views:?}: {:?}", record.statistics);
    }
}
