//! Random models over two floats and some expressions of them, with their solutions on a grid.

use std::fmt::Write;

use fastrand::Rng;

use crate::harness::trials::Trial;
use crate::model::Model;

/// What the two free variables range over, within `-2..2`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sources {
    Integers,
    /// The multiples of a half, as a domain with gaps.
    Listed,
    Continuous,
}

type Binary = fn(f64, f64) -> f64;

/// `#` and `@` stand for the operands, and `$` for the result.
const FUNCTIONS: &[(&str, Binary)] = &[
    ("float_plus(#, @, $)", |x, y| x + y),
    ("float_lin_eq([0.1, -3.0, -1.0], [#, @, $], 0.0)", |x, y| 0.1 * x - 3.0 * y),
    ("float_times(#, @, $)", |x, y| x * y),
    ("float_div(#, @, $)", |x, y| x / y),
    ("float_pow(#, @, $)", f64::powf),
    ("float_pow(#, 3.0, $)", |x, _| x.powf(3.0)),
    ("float_pow(#, -2.0, $)", |x, _| x.powf(-2.0)),
    ("float_min(#, @, $)", f64::min),
    ("array_float_maximum($, [#, 0.5, @])", |x, y| x.max(y).max(0.5)),
    ("float_abs(#, $)", |x, _| x.abs()),
    ("float_sqrt(#, $)", |x, _| x.sqrt()),
    ("float_exp(#, $)", |x, _| x.exp()),
    ("float_ln(#, $)", |x, _| x.ln()),
    ("float_log2(#, $)", |x, _| x.log2()),
    ("float_log10(#, $)", |x, _| x.log10()),
    ("float_sin(#, $)", |x, _| x.sin()),
    ("float_cos(#, $)", |x, _| x.cos()),
    ("float_tan(#, $)", |x, _| x.tan()),
    ("float_asin(#, $)", |x, _| x.asin()),
    ("float_acos(#, $)", |x, _| x.acos()),
    ("float_atan(#, $)", |x, _| x.atan()),
    ("float_sinh(#, $)", |x, _| x.sinh()),
    ("float_cosh(#, $)", |x, _| x.cosh()),
    ("float_tanh(#, $)", |x, _| x.tanh()),
    ("float_asinh(#, $)", |x, _| x.asinh()),
    ("float_acosh(#, $)", |x, _| x.acosh()),
    ("float_atanh(#, $)", |x, _| x.atanh()),
    ("float_floor(#, i$); constraint int2float(i$, $)", |x, _| x.floor()),
    ("float_ceil(#, i$); constraint int2float(i$, $)", |x, _| x.ceil()),
    ("float_round(#, i$); constraint int2float(i$, $)", |x, _| x.round()),
    ("float_ceil(#, i$); constraint array_var_float_element(i$, [@, -1.5], $)", |x, y| match x.ceil() {
        1.0 => y,
        2.0 => -1.5,
        _ => f64::NAN,
    }),
];

/// Each with the difference of its sides, and what that has to satisfy.
type Condition = (&'static str, &'static str, Binary, fn(f64) -> bool);

const CONDITIONS: &[Condition] = &[
    ("float_eq", "#, @", |x, y| x - y, |excess| excess == 0.0),
    ("float_ne", "#, @", |x, y| x - y, |excess| excess != 0.0),
    ("float_le", "#, @", |x, y| x - y, |excess| excess <= 0.0),
    ("float_lt", "#, @", |x, y| x - y, |excess| excess < 0.0),
    ("float_gt", "#, 0.0", |x, _| x, |excess| excess > 0.0),
    ("float_lin_le", "[2.0, -0.5], [#, @], 1.0", |x, y| 2.0 * x - 0.5 * y - 1.0, |excess| excess <= 0.0),
    ("float_lin_lt", "[-1.0, -1.0], [#, @], 0.5", |x, y| -x - y - 0.5, |excess| excess < 0.0),
    ("float_lin_eq", "[1.0, 2.0], [#, @], 1.0", |x, y| x + 2.0 * y - 1.0, |excess| excess == 0.0),
    ("float_in", "#, -0.5, 1.5", |x, _| (x - 0.5).abs() - 1.0, |excess| excess <= 0.0),
    ("float_dom", "#, [-2.0, -1.0, 1.0, 2.0]", |x, _| (x.abs() - 1.5).abs() - 0.5, |excess| excess <= 0.0),
];

/// The magnitude to which the expressions are held.
const LARGEST: f64 = 90.0;

pub struct Instance {
    text: String,
    search: String,
    /// The values of all float variables, in ascending order of the first two.
    pub solutions: Vec<Vec<f64>>,
    /// The points at which rounding decides.
    pub unclear: Vec<Vec<f64>>,
}

impl Instance {
    pub fn draw(rng: &mut Rng, sources: Sources) -> Self {
        let step = if sources == Sources::Integers { 2 } else { 1 };
        let grid: Vec<f64> = (-4..=4).step_by(step).map(|half| f64::from(half) / 2.0).collect();
        let domain = match sources {
            Sources::Listed => format!("{grid:?}").replace('[', "{").replace(']', "}"),
            _ => "-2.0..2.0".into(),
        };
        let mut text = format!("var {domain}: v0 :: output_var; var {domain}: v1 :: output_var;\n");
        if sources == Sources::Integers {
            text += "var -3..3: i; var int: j; constraint int2float(i, v0); constraint int2float(j, v1);\n";
        }
        // Each with whether it is clear-cut.
        let mut points: Vec<_> =
            grid.iter().flat_map(|&x| grid.iter().map(move |&y| (vec![x, y], true))).collect();
        let is_near = |x: f64, y: f64| x != y && (x - y).abs() < 1e-9;
        let count = 2 + rng.usize(1..=2);
        let with_operands = |call: &str, rng: &mut Rng, below: usize| {
            let (x, y) = (rng.usize(..below), rng.usize(..below));
            (call.replace('#', &format!("v{x}")).replace('@', &format!("v{y}")), x, y)
        };
        for at in 2..count {
            let (call, function) = FUNCTIONS[rng.usize(..FUNCTIONS.len())];
            let (call, x, y) = with_operands(call, rng, at);
            let int = if call.contains("i$") { format!("var -99..99: iv{at};") } else { String::new() };
            let call = call.replace('$', &format!("v{at}"));
            writeln!(
                text,
                "var -{LARGEST:?}..{LARGEST:?}: v{at} :: var_is_introduced; {int} constraint {call};"
            )
            .unwrap();
            for (values, is_clear) in &mut points {
                *is_clear &= [x, y].iter().all(|&at| !is_near(values[at], (2.0 * values[at]).round() / 2.0));
                values.push(function(values[x], values[y]));
            }
            points.retain(|(values, is_clear)| values[at].abs() <= LARGEST || !is_clear);
        }
        // Two conditions, of which the first holds, or one of which does, or exactly one.
        let mut truths = vec![Vec::new(); points.len()];
        let form = rng.usize(..4);
        text += "var bool: b0; var bool: b1;\n";
        for at in 0..if form == 0 { 1 } else { 2 } {
            let (name, args, excess, holds) = CONDITIONS[rng.usize(..CONDITIONS.len())];
            let (args, x, y) = with_operands(args, rng, count);
            let (suffix, control) =
                [("", String::new()), ("_imp", format!(", b{at}")), ("_reif", format!(", b{at}"))]
                    [form.min(2)]
                .clone();
            writeln!(text, "constraint {name}{suffix}({args}{control});").unwrap();
            for ((values, is_clear), truths) in points.iter_mut().zip(&mut truths) {
                *is_clear &= !is_near(excess(values[x], values[y]), 0.0);
                truths.push(holds(excess(values[x], values[y])));
            }
        }
        text += if form == 3 {
            "constraint bool_not(b0, b1);\n"
        } else {
            "constraint bool_clause([b0, b1], []);\n"
        };
        let (mut solutions, mut unclear) = (Vec::new(), Vec::new());
        for ((values, is_clear), truths) in points.into_iter().zip(truths) {
            match truths.into_iter().filter(|&truth| truth).count() {
                _ if !is_clear => unclear.push(values),
                0 => {}
                2 if form == 3 => {}
                _ => solutions.push(values),
            }
        }
        let search = match rng.u8(..3) {
            0 => ":: float_search([v1, v0], 0.3, first_fail, indomain_reverse_split, complete)",
            1 => ":: bool_search([b1], input_order, indomain_max, complete)",
            _ => "",
        };
        Self { text, search: search.into(), solutions, unclear }
    }

    /// The float variable `vN` is the one named so.
    pub fn model(&self, trial: &mut Trial, goal: &str) -> Model {
        trial.instance = format!("{}solve {} {goal};\n", self.text, self.search);
        crate::flatzinc::read("random.fzn", trial.instance.as_bytes()).unwrap()
    }
}
