//! Writes small FlatZinc models with the structures that presolve looks for, and near misses of them.

use fastrand::Rng;

use super::list;

pub struct Structured {
    rng: Rng,
    ints: Vec<String>,
    bools: Vec<String>,
    declarations: String,
    constraints: String,
}

pub type Pattern = fn(&mut Structured);

impl Structured {
    /// A whole model: some patterns over the same few variables.
    pub fn write(rng: Rng, patterns: &[Pattern]) -> String {
        let (ints, bools, declarations, constraints) = Default::default();
        let mut model = Self { rng, ints, bools, declarations, constraints };
        let min = model.rng.i64(-2..=1);
        for _ in 0..model.rng.usize(3..=4) {
            let domain = match model.rng.u8(..12) {
                0 => list([min, min + 2, min + 3]).replace('[', "{").replace(']', "}"),
                1 => format!("{min}..{}", min + 1),
                _ => format!("{min}..{}", min + 3),
            };
            let x = model.declare(&domain);
            model.ints.push(x);
        }
        patterns.iter().for_each(|pattern| pattern(&mut model));
        let goal = model.goal();
        let mut vars = model.ints.clone();
        model.rng.shuffle(&mut vars);
        let mut annotations = String::new();
        for part in vars.chunks(2).take(model.rng.usize(..=2)) {
            let value = model.pick(&["indomain_min", "indomain_max"]);
            annotations += &format!(":: int_search({}, input_order, {value}, complete) ", list(part));
        }
        if model.one_in(5) {
            annotations += &format!(":: warm_start([{}], [{}]) ", vars[0], min + model.rng.i64(0..4));
        }
        format!("{}{}solve {annotations}{goal};\n", model.declarations, model.constraints)
    }

    fn goal(&mut self) -> String {
        let sense = self.pick(&["minimize", "maximize"]);
        match self.rng.u8(..5) {
            0 => "satisfy".into(),
            1 => format!("{sense} {}", self.int()),
            2 => {
                let (top, extremum) = (self.defined(), self.pick(&["maximum", "minimum"]));
                self.post(format!("array_int_{extremum}({top}, {})", list(&self.ints)));
                format!("{sense} {top}")
            }
            _ => {
                let (spread, mut terms) = (self.rng.i64(0..=2), self.ints.clone());
                let total = if self.one_in(4) { self.defined() } else { self.declare("-60..60") };
                for b in self.bools.clone() {
                    terms.push(self.bit(&b));
                }
                let weights = list(terms.iter().map(|_| 1 + self.rng.i64(-spread..=spread)).chain([-1]));
                let terms = list(terms.iter().chain([&total]));
                self.post(format!("int_lin_eq({weights}, {terms}, 0) :: defines_var({total})"));
                format!("{sense} {total}")
            }
        }
    }

    fn declare(&mut self, domain: &str) -> String {
        let name = format!("v{}", self.declarations.lines().count());
        self.declarations += &format!("var {domain}: {name} :: output_var;\n");
        name
    }

    fn defined(&mut self) -> String {
        let domain = self.pick(&["-6..9", "-6..9", "-6..9", "0..3", "{-2, 0, 1, 2, 4}"]);
        self.declare(domain)
    }

    fn bit(&mut self, b: &str) -> String {
        let x = self.declare("0..1");
        self.post(format!("bool2int({b}, {x})"));
        x
    }

    fn post(&mut self, constraint: String) {
        self.constraints += &format!("constraint {constraint};\n");
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn int(&mut self) -> String {
        self.pick(&self.ints.clone())
    }

    fn bools(&mut self) -> Vec<String> {
        while self.bools.len() < self.ints.len() {
            let b = self.declare("bool");
            self.bools.push(b);
        }
        self.bools.clone()
    }

    /// Nearly all pairs of positions.
    fn pairs(&mut self) -> Vec<(usize, usize)> {
        let all = (0..self.ints.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        all.filter(|_| !self.one_in(15)).collect()
    }

    /// Posts `predicate(arguments)` under a new Boolean.
    fn controlled(&mut self, predicate: &str, arguments: &str) -> String {
        let (b, suffix) = (self.declare("bool"), self.pick(&["reif", "reif", "imp"]));
        self.post(format!("{predicate}_{suffix}({arguments}, {b})"));
        b
    }

    fn comparison(&mut self, x: &str, y: &str) -> String {
        let predicate = self.pick(&["int_le", "int_lt", "int_eq", "int_ne"]);
        self.controlled(predicate, &format!("{x}, {y}"))
    }
}

/// Patterns.
impl Structured {
    pub fn disequalities(&mut self) {
        let slope = self.rng.i64(-1..=1);
        for (i, j) in self.pairs() {
            let shift = slope * (j - i) as i64 + i64::from(self.one_in(10));
            self.post(format!("int_lin_ne([1, -1], [{}, {}], {shift})", self.ints[i], self.ints[j]));
        }
    }

    pub fn exclusions(&mut self) {
        let bools = self.bools();
        let signs: Vec<bool> = bools.iter().map(|_| !self.one_in(4)).collect();
        for (i, j) in self.pairs() {
            if self.one_in(2) {
                let side = |sign| list([i, j].into_iter().filter(|&k| signs[k] == sign).map(|k| &bools[k]));
                self.post(format!("bool_clause({}, {})", side(false), side(true)));
            } else {
                let weights = [i, j].map(|k| self.rng.i64(1..=3) * if signs[k] { 1 } else { -1 });
                let bound = weights[0].max(0) + weights[1].max(0) - self.rng.i64(1..=2);
                let terms = [i, j].map(|k| self.bit(&bools[k]));
                self.post(format!("int_lin_le({}, {}, {bound})", list(weights), list(terms)));
            }
        }
    }

    pub fn machine(&mut self) {
        let (starts, variable) = (self.ints.clone(), self.one_in(3).then(|| self.declare("1..2")));
        for (i, j) in self.pairs() {
            let ways = [(i, j), (j, i)].map(|(a, b)| {
                let (length, (x, y)) =
                    (self.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 0]), (&starts[a], &starts[b]));
                match &variable {
                    Some(d) if a == 0 => {
                        self.controlled("int_lin_le", &format!("[1, 1, -1], [{x}, {d}, {y}], 0"))
                    }
                    _ => self.controlled("int_lin_le", &format!("[1, -1], [{x}, {y}], {}", -length)),
                }
            });
            self.post(format!("bool_clause({}, [])", list(ways)));
        }
    }

    /// A task with two options, and a resource with a task that is one of them, or only looks like one.
    pub fn options(&mut self) {
        let [start, first, second, other] = [(); 4].map(|()| self.int());
        let [p, q] = [(); 2].map(|()| self.declare("bool"));
        let (duration, present) = (self.declare("0..2"), self.declare("0..1"));
        self.post(format!(
            "oriel_alternative({start}, {duration}, {present}, [{first}, {second}], [1, 2], [{p}, {q}])"
        ));
        let tasks = format!("[{first}, {other}], [2, 1], [{}, true]", self.pick(&[&p, &p, &q]));
        let resources =
            [format!("oriel_disjunctive_opt({tasks})"), format!("oriel_cumulative_opt({tasks}, [2, 1], 2)")];
        let resource = self.pick(&resources);
        self.post(resource);
    }

    pub fn big_coefficients(&mut self) {
        for b in self.bools().into_iter().take(2) {
            let terms = list([self.int(), self.int(), self.bit(&b)]);
            let (unit, big) = (self.rng.i64(1..=2), self.rng.i64(-12..=12));
            let weights = list([unit, self.pick(&[-unit, -unit, 3]), big]);
            let arguments = format!("{weights}, {terms}, {}", big.max(0) + self.rng.i64(-3..=1));
            match self.rng.u8(..6) {
                0 => drop(self.controlled("int_lin_le", &arguments)),
                1 => self.post(format!("int_lin_ne({arguments})")),
                _ => self.post(format!("int_lin_le({arguments})")),
            }
        }
    }

    pub fn repetitions(&mut self) {
        let (kind, mut pair) = (self.rng.u8(..5), [self.ints[0].clone(), self.ints[1].clone()]);
        for _ in 0..self.rng.usize(2..=3) {
            self.rng.shuffle(&mut pair);
            let [x, y] = &pair;
            let result = if kind < 2 { self.defined() } else { String::new() };
            let (function, bound) = (self.pick(&["max", "max", "times", "div"]), self.rng.i64(-1..=2));
            match kind {
                0 => self.post(format!("int_{function}({x}, {y}, {result})")),
                1 => self.post(format!(
                    "int_lin_eq([1, 1, -1], [{x}, {y}, {result}], {}) :: defines_var({result})",
                    bound / 2
                )),
                2 => self.post(format!("int_lin_le([1, -1], [{x}, {y}], {bound})")),
                3 if bound == 0 => self.post(format!("int_ne({x}, {y})")),
                _ => drop(self.comparison(x, y)),
            }
        }
    }

    /// A formula over comparisons, two levels deep.
    pub fn formula(&mut self) {
        let mut comparisons: Vec<String> = Vec::new();
        for _ in 0..3 {
            let (x, y) = (self.int(), if self.one_in(4) { "1".into() } else { self.int() });
            comparisons.push(self.comparison(&x, &y));
        }
        let (inner, connective) = (self.declare("bool"), self.pick(&["and", "or"]));
        self.post(format!("array_bool_{connective}({}, {inner})", list(&comparisons[1..])));
        let sides = self.pick(&["[A, B], []", "[A, B], []", "[A], [B]", "[B], [A]"]);
        self.post(format!("bool_clause({})", sides.replace('A', &comparisons[0]).replace('B', &inner)));
    }

    pub fn arithmetic(&mut self) {
        let (x, y, z, result) = (self.int(), self.int(), self.int(), self.defined());
        let (function, comparison) =
            (self.pick(&["times", "mod", "max", "min"]), self.pick(&["le", "lt", "ne"]));
        self.post(format!("int_{function}({x}, {y}, {result})"));
        let (a, b) = self.pick(&[(&result, &z), (&z, &result)]);
        self.post(format!("int_{comparison}({a}, {b})"));
    }

    /// One constraint, stated for each image of its variables under a group. Each has places that are
    /// interchangeable, or places that are not, or both.
    pub fn orbit(&mut self) {
        let template = self.pick(&[
            "int_ne(A, B)",
            "int_lin_ne([1, -1], [A, B], 1)",
            "int_lin_ne([1, 1, -2], [A, B, C], 0)",
            "int_lin_le([1, 2], [A, B], 4)",
            "int_lin_le([1, -1], [A, B], 1)",
            "int_le_imp(A, B, P)",
            "int_le_reif(A, 1, P)",
            "int_ne_reif(A, B, P)",
            "bool_clause([P, Q], [])",
            "bool_clause([P, R], [Q])",
            "array_bool_and_imp([P, Q], R)",
            "int_max_reif(A, B, C, P)",
            "int_div_reif(A, B, C, P)",
            "set_in_reif(A, {0, 2}, P)",
            "oriel_all_different([A, B, C])",
            "oriel_int_table([A, B], [0, 1, 1, 2, 2, 0, 1, 1, 1, 0])",
            "oriel_int_element(A, 0, [B, C, 1], 1)",
            "oriel_count([A, B], C, 0)",
            "oriel_cumulative([A, B, C], [1, 1, 2], [1, 1, 1], 2)",
            "oriel_disjunctive_strict([A, B], [1, 2])",
            "oriel_diffn([A, B], [C, A], [1, 1], [1, 2])",
            "oriel_int_lex_lesseq([A, B], [C, 2])",
            "set_in(A, S)",
        ]);
        let bools = if template.contains('P') { self.bools() } else { self.ints.clone() };
        let set = if template.contains('S') { self.declare("set of 1..2") } else { String::new() };
        let count = self.ints.len();
        let rotations = (0..count).map(|turn| [0, 1, 2].map(|k| (k + turn) % count));
        let images: Vec<[usize; 3]> = match self.rng.u8(..4) {
            0 => vec![[0, 1, 2]],
            1 => vec![[0, 1, 2], [1, 0, count - 1]],
            2 => rotations.collect(),
            _ => rotations.flat_map(|[a, b, c]| [[a, b, c], [c, b, a]]).collect(),
        };
        for image in images {
            let mut constraint = template.replace('S', &set);
            for (k, at) in image.into_iter().enumerate() {
                constraint = constraint
                    .replace(['A', 'B', 'C'][k], &self.ints[at])
                    .replace(['P', 'Q', 'R'][k], &bools[at]);
            }
            self.post(constraint);
        }
    }
}
