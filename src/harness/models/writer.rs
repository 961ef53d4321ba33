//! Writes a random FlatZinc model in the manner of a flattener: a few decision variables, and
//! constraints that mostly define further variables from earlier ones.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::predicates::{Argument, ROWS};
use super::{calls, list};
use crate::constraints::{Signature, Sort, signatures};
use crate::harness::compare::{VALUE_CHOICES, VAR_CHOICES};

/// The values of a variable that a constraint defines.
const DEFINED: RangeInclusive<i64> = -9..=12;

type Names = fn(&mut Writer) -> &mut Vec<String>;

pub struct Writer {
    pub rng: Rng,
    /// The length of the arrays in the constraint being written.
    pub len: usize,
    ints: Vec<String>,
    bools: Vec<String>,
    sets: Vec<String>,
    /// The variable that the constraint being written defines, and the list that it will join.
    defined: Option<(String, Names)>,
    /// Of 4 variables, how many are printed.
    printed: u8,
    declarations: String,
    constraints: String,
}

/// Arguments.
impl Writer {
    pub fn constant(&mut self) -> String {
        self.rng.i64(-3..=4).to_string()
    }

    pub fn int(&mut self) -> String {
        if self.one_in(8) { self.constant() } else { Self::recent(&mut self.rng, &self.ints) }
    }

    pub fn bool(&mut self) -> String {
        if self.one_in(12) { self.rng.bool().to_string() } else { Self::recent(&mut self.rng, &self.bools) }
    }

    pub fn set(&mut self) -> String {
        self.domain(-4..=5)
    }

    /// The first two uses may declare a set, so that most models have none.
    pub fn set_var(&mut self) -> String {
        if self.one_in(6) {
            return self.domain(0..=2);
        }
        if self.sets.is_empty() || (self.sets.len() == 1 && !self.one_in(3)) {
            let universe = self.domain(self.sets.len() as i64..=2);
            let name = self.declare(&format!("set of {universe}"), "");
            self.sets.push(name.clone());
            return name;
        }
        Self::recent(&mut self.rng, &self.sets)
    }

    pub fn set_vars(&mut self) -> String {
        self.array(self.len, Self::set_var)
    }

    pub fn set_result(&mut self) -> String {
        if self.one_in(4) {
            return self.set_var();
        }
        let name = self.declare("set of 0..2", " :: var_is_introduced :: is_defined_var");
        self.defined = Some((name.clone(), |writer| &mut writer.sets));
        name
    }

    /// The result of an operation on sets, for this one use.
    pub fn operation(&mut self) -> String {
        let (operator, x, y) = (self.pick(&["union", "intersect", "diff"]), self.set_var(), self.set_var());
        let name = self.declare("set of 0..2", " :: var_is_introduced :: is_defined_var");
        self.constraints += &format!("constraint set_{operator}({x}, {y}, {name}) :: defines_var({name});\n");
        name
    }

    pub fn array(&mut self, len: usize, item: Argument) -> String {
        list((0..len).map(|_| item(self)))
    }

    pub fn constants(&mut self) -> String {
        self.array(self.len, Self::constant)
    }

    pub fn ints(&mut self) -> String {
        self.array(self.len, Self::int)
    }

    pub fn bools(&mut self) -> String {
        self.array(self.len, Self::bool)
    }

    pub fn int_result(&mut self) -> String {
        self.define(false).unwrap_or_else(|| self.int())
    }

    pub fn bool_result(&mut self) -> String {
        self.define(true).unwrap_or_else(|| self.bool())
    }

    pub fn defining_coefficients(&mut self) -> String {
        list((0..self.len).map(|_| self.rng.i64(-2..=2)).chain([-1]))
    }

    pub fn defining_terms(&mut self) -> String {
        list((0..=self.len).map(|i| if i < self.len { self.int() } else { self.int_result() }))
    }

    /// Usually a new variable, unless the constraint has one already.
    fn define(&mut self, is_bool: bool) -> Option<String> {
        if self.defined.is_some() || self.one_in(8) {
            return None;
        }
        let domain = match is_bool {
            true => "bool".into(),
            false if self.one_in(5) => self.domain(DEFINED),
            false => format!("{}..{}", DEFINED.start(), DEFINED.end()),
        };
        let name = self.declare(&domain, " :: var_is_introduced :: is_defined_var");
        let names: Names = if is_bool { |writer| &mut writer.bools } else { |writer| &mut writer.ints };
        self.defined = Some((name.clone(), names));
        Some(name)
    }

    /// Favours the last name, so that definitions nest.
    fn recent(rng: &mut Rng, names: &[String]) -> String {
        names[if rng.u8(..3) == 0 { names.len() - 1 } else { rng.usize(..names.len()) }].clone()
    }

    fn domain(&mut self, range: RangeInclusive<i64>) -> String {
        let (min, max) = range.into_inner();
        if self.one_in(2) {
            return format!("{min}..{max}");
        }
        let values = list((min..=max).filter(|&value| value == max || !self.one_in(4)));
        format!("{{{}}}", values.trim_matches(['[', ']']))
    }

    pub fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}

/// Items.
impl Writer {
    /// Starts a model with so many decision variables, of which `printed` in 4 are printed.
    pub fn new(rng: Rng, ints: usize, bools: usize, printed: u8) -> Self {
        let (declarations, constraints) = Default::default();
        let mut writer = Self {
            rng,
            len: 0,
            ints: vec![],
            bools: vec![],
            sets: vec![],
            defined: None,
            printed,
            declarations,
            constraints,
        };
        for _ in 0..ints {
            let min = writer.rng.i64(-3..=1);
            let max = min + writer.rng.i64(2..=5);
            let domain = writer.domain(min..=max);
            let name = writer.declare(&domain, "");
            writer.ints.push(name);
        }
        writer.bools = (0..bools).map(|_| writer.declare("bool", "")).collect();
        writer
    }

    fn declare(&mut self, domain: &str, annotations: &str) -> String {
        let name = format!("v{}", self.declarations.lines().count());
        let output = if self.rng.u8(..4) < self.printed { " :: output_var" } else { "" };
        self.declarations += &format!("var {domain}: {name}{output}{annotations};\n");
        name
    }

    pub fn constraint(&mut self) {
        self.len = if self.one_in(30) { 0 } else { self.rng.usize(1..=4) };
        let (name, mut arguments, is_reifiable) = if self.one_in(6) {
            let signature = self.pick(&signatures().collect::<Vec<_>>());
            (signature.name(), self.global_arguments(signature), signature.is_reifiable())
        } else {
            let row = &ROWS[self.rng.usize(..ROWS.len())];
            (self.pick(row.names), row.arguments.iter().map(|argument| argument(self)).collect(), true)
        };
        // Reifying a definition leaves its variable free, which multiplies the solutions.
        let reifies = is_reifiable && if self.defined.is_some() { self.one_in(25) } else { !self.one_in(4) };
        let suffix = if reifies { self.pick(&["_reif", "_reif", "_imp"]) } else { "" };
        if reifies {
            arguments.push(self.bool_result());
        }
        let mut annotations = self.pick(&["", "", "", " :: domain", " :: bounds"]).to_owned();
        if let Some((name, names)) = self.defined.take() {
            annotations += &format!(" :: defines_var({name})");
            names(self).push(name);
        }
        self.constraints += &format!("constraint {name}{suffix}({}){annotations};\n", arguments.join(", "));
    }

    fn global_arguments(&mut self, signature: &dyn Signature) -> Vec<String> {
        let arguments = calls::draw(signature, self.len.min(3), |rng| rng.i64(-3..=4), &mut self.rng);
        let write = |argument| match argument {
            calls::Argument::Constant(text) => text,
            calls::Argument::Var => self.int(),
            calls::Argument::Result => self.int_result(),
            calls::Argument::Vars(sort, length) => {
                self.array(length, if sort == Sort::Int { Self::int } else { Self::bool })
            }
        };
        arguments.into_iter().map(write).collect()
    }

    /// Puts two of the variables on a machine, and declares one that is no less than their ends.
    pub fn makespan(&mut self) -> String {
        let [first, second] = [self.int(), self.int()];
        self.declarations += "var -9..9: makespan :: output_var;\n";
        self.constraints += &format!("constraint oriel_disjunctive([{first}, {second}], [1, 2]);\n");
        for (start, duration) in [(first, 1), (second, 2)] {
            self.constraints +=
                &format!("constraint int_lin_le([1, -1], [{start}, makespan], -{duration});\n");
        }
        "makespan".into()
    }

    /// Defines a sum of all the variables, which is hard to optimise.
    pub fn total(&mut self) -> String {
        let mut terms = self.ints.clone();
        for b in self.bools.clone() {
            let x = self.declare("0..1", " :: var_is_introduced :: is_defined_var");
            self.constraints += &format!("constraint bool2int({b}, {x}) :: defines_var({x});\n");
            terms.push(x);
        }
        let total = self.declare("int", " :: is_defined_var");
        let weights = list(terms.iter().map(|_| self.rng.i64(-5..=5)).chain([-1]));
        let terms = list(terms.iter().chain([&total]));
        self.constraints +=
            &format!("constraint int_lin_eq({weights}, {terms}, 0) :: defines_var({total});\n");
        total
    }

    /// The whole text, with random search annotations.
    pub fn solve(mut self, goal: &str) -> String {
        let mut annotations: Vec<String> = (0..self.rng.usize(..=2)).map(|_| self.search()).collect();
        if self.one_in(2) {
            annotations = vec![format!("seq_search({})", list(annotations))];
        }
        let scale = self.rng.u8(1..=3);
        annotations.extend(match self.rng.u8(..10) {
            0 => Some("restart_none".into()),
            1 => Some(format!("restart_constant({scale})")),
            2 => Some(format!("restart_linear({scale})")),
            3 => Some(format!("restart_luby({scale})")),
            4 => Some(format!("restart_geometric(1.5, {scale})")),
            _ => None,
        });
        if self.one_in(4) {
            annotations.push(format!("warm_start({}, {})", self.ints(), self.constants()));
        }
        if !self.sets.is_empty() && self.one_in(4) {
            annotations.push(format!("warm_start({}, {})", self.set_vars(), self.array(self.len, Self::set)));
        }
        let annotations: String = annotations.iter().flat_map(|annotation| [" :: ", annotation]).collect();
        format!("{}{}solve{annotations} {goal};\n", self.declarations, self.constraints)
    }

    fn search(&mut self) -> String {
        self.len = self.rng.usize(..=5);
        let (name, vars) = match self.rng.u8(..3) {
            0 if !self.sets.is_empty() => ("set", self.set_vars()),
            1 => ("bool", self.bools()),
            _ => ("int", self.ints()),
        };
        let var_choice = if self.one_in(4) { "input_order" } else { self.pick(&VAR_CHOICES).1 };
        format!("{name}_search({vars}, {var_choice}, {}, complete)", self.pick(&VALUE_CHOICES).1)
    }
}
