//! Readable FlatZinc with strange arguments, through lowering and a short search. Each run must end in an
//! answer or a plain error, and two ways of searching must not contradict each other.
//!
//! `ORIEL_TEST_SEED=n` replays one model, and `ORIEL_TEST_SCALE=n` tries `n` times as many.

use std::sync::LazyLock;

use fastrand::Rng;

use crate::support::{Run, native_declarations, oriel};

/// Sound calls. `a` to `f` are integers, `p` to `r` Booleans, `s` to `u` sets, and `x` to `z` floats.
///
/// Each native global gets one from its declaration in `mznlib/`. `fuzz.txt` has the standard predicates, and calls
/// that need constants of a particular shape.
static CALLS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let natives = native_declarations().into_iter().map(|declaration| call_of(&declaration));
    include_str!("fuzz.txt").lines().map(String::from).chain(natives).collect()
});

/// A call with an argument of each declared type, in which every array has three items.
fn call_of(declaration: &str) -> String {
    let (name, parameters) = declaration.trim_start_matches("predicate ").split_once('(').unwrap();
    let mut ints = "a b c d e f".split(' ').cycle();
    let mut bools = "p q r".split(' ').cycle();
    let mut sets = "s t u".split(' ').cycle();
    let mut constants = "1 2 2 3".split(' ').cycle();
    let mut item = |kind: &str| match kind {
        "var int" => ints.next().unwrap(),
        "var bool" => bools.next().unwrap(),
        "var set of int" => sets.next().unwrap(),
        "int" => constants.next().unwrap(),
        "bool" => "true",
        "set of int" => "1..2",
        _ => panic!("no argument of the type `{kind}` for {declaration}"),
    };
    let kinds = parameters.split(',').map(|parameter| parameter.split(':').next().unwrap().trim());
    let argument = |kind: &str| match kind.strip_prefix("array[int] of ") {
        Some(kind) => format!("[{}]", [(); 3].map(|()| item(kind)).join(", ")),
        None => item(kind).into(),
    };
    format!("{name}({})", kinds.map(argument).collect::<Vec<_>>().join(", "))
}

/// Where a representation changes, or a product or a sum overflows.
const EDGES: [u32; 12] = [6, 12, 16, 31, 32, 33, 48, 58, 59, 60, 61, 62];

const FLOATS: &str = "0.0 -0.0 0.1 1.0 -1.0 2.5 -3.0 1e-9 5e-324 4.6e18 -1e19 1e300 -1.7976931348623157e308";

const FLAGS: &[&str] = &[
    "",
    "-f",
    "-p 2",
    "--learning off",
    "-f --learning off",
    "--views off",
    "--views dynamic",
    "--search look-ahead",
    "--search lns",
    "--search cores",
    "--search local --fail-limit 300",
    "-f --presolve on",
    "--lp on",
    "--consistency pw-ct",
    "--consistency sigma-ppc",
];

fn pick<'a>(random: &mut Rng, words: &'a str) -> &'a str {
    random.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn number(random: &mut Rng) -> i64 {
    if random.u8(..3) == 0 {
        return random.i64(-3..=5);
    }
    let size = ((1 << random.choice(EDGES).unwrap()) + random.i64(-1..=1)).min(1 << 62);
    if random.bool() { size } else { -size }
}

fn domain(random: &mut Rng) -> String {
    let (x, y) = (number(random), number(random));
    match random.u8(..16) {
        0 => "int".into(),
        1 => format!("{{{x}, {y}, 0, 1}}"),
        2 => format!("{}..{}", x.min(y), x.max(y)),
        3 => format!("{}..{}", (x - 2).max(-1 << 62), (x + 2).min(1 << 62)),
        _ => format!("{}..{}", random.i8(-2..=1), random.i8(1..=4)),
    }
}

/// Puts another word of the same type in the place of one, or shortens every array.
fn mutate(call: &str, random: &mut Rng) -> String {
    if random.u8(..12) == 0 {
        let kept = random.usize(..2);
        let shortened = |piece: &str| match piece.split_once(']') {
            Some((items, rest)) => format!("{}]{rest}", items.split(',').take(kept).collect::<String>()),
            None => piece.to_owned(),
        };
        return call.split('[').map(shortened).collect::<Vec<_>>().join("[");
    }
    let has_floats = call.contains("float");
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-' || (c == '.' && has_floats);
    let mut pieces: Vec<String> = call.split_inclusive(|c| !is_in_word(c)).map(Into::into).collect();
    let places: Vec<_> = (1..pieces.len()).filter(|&at| pieces[at].starts_with(is_in_word)).collect();
    let Some(at) = random.choice(places) else { return call.to_owned() };
    let word = pieces[at].trim_end_matches(|c| !is_in_word(c));
    let other = match word {
        "a" | "b" | "c" | "d" | "e" | "f" if random.u8(..3) > 0 => pick(random, "a b c d e f").into(),
        "p" | "q" | "r" | "true" | "false" => pick(random, "p q r true false").into(),
        "s" | "t" | "u" => pick(random, "s t u {} 1..2 -4611686018427387904..4611686018427387904").into(),
        "x" | "y" | "z" if random.bool() => pick(random, "x y z").into(),
        _ if word.contains(['x', 'y', 'z', '.']) => pick(random, FLOATS).into(),
        _ => number(random).to_string(),
    };
    pieces[at] = pieces[at].replacen(word, &other, 1);
    pieces.concat()
}

fn model(random: &mut Rng) -> String {
    let calls: Vec<_> = (0..random.u8(1..=3)).map(|_| CALLS[random.usize(..CALLS.len())].as_str()).collect();
    let floats = if calls.iter().any(|call| call.contains("float")) { "x y z" } else { "" };
    let mut text = String::new();
    for name in "a b c d e f p q r s t u".split(' ').chain(floats.split_whitespace()) {
        let kind = match name {
            "p" | "q" | "r" => "bool".into(),
            "s" | "t" | "u" if random.u8(..8) == 0 => format!("set of {{{}, 1, 2}}", number(random)),
            "s" | "t" | "u" => "set of 1..3".into(),
            "x" | "y" | "z" => {
                pick(random, "-2.0..3.0 -2.0..3.0 0.0..1.0 0.5..0.5 -1e300..1e19 float").into()
            }
            _ => domain(random),
        };
        let role = if name == "a" { "output_var" } else { pick(random, "output_var var_is_introduced") };
        text += &format!("var {kind}: {name} :: {role};\n");
    }
    for mut call in calls.into_iter().map(str::to_owned) {
        (0..random.u8(..=3)).for_each(|_| call = mutate(&call, random));
        if !["oriel_", "float", "_reif"].iter().any(|part| call.contains(part)) && random.u8(..3) == 0 {
            call = call.replacen('(', pick(random, "_reif( _imp("), 1).replace(')', ", r)");
        }
        let annotation = pick(random, "domain bounds plain defines_var(c) defines_var(c) defines_var(r)");
        text += &format!("constraint {call} :: {annotation};\n");
    }
    let variable = pick(random, "input_order first_fail largest max_regret dom_w_deg impact");
    let value = pick(random, "indomain_max indomain_median indomain_random indomain_split indomain_middle");
    let search = format!(":: int_search([c, b, a], {variable}, {value}, complete)");
    let goal = random.choice(["satisfy", "minimize a", "maximize a"]).unwrap();
    text + &format!("solve {} {goal};\n", if random.bool() { &search } else { "" })
}

/// Whether there is a solution, and the optimum, as far as the run has shown them.
fn claims(run: &Run) -> (Option<bool>, Option<i64>) {
    match run.status() {
        Some("=====UNSATISFIABLE=====") => (Some(false), None),
        Some("==========") => (Some(true), run.values("a").pop()),
        _ => ((!run.solutions().is_empty()).then_some(true), None),
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().expect(name))
}

#[test]
fn strange_models_get_an_answer_or_a_plain_error() {
    let all = 0..150 * setting("ORIEL_TEST_SCALE").unwrap_or(1);
    let seeds = setting("ORIEL_TEST_SEED").map_or(all, |seed| seed..seed + 1);
    let (count, mut answered, mut faults) = (seeds.end - seeds.start, 0, Vec::new());
    for seed in seeds {
        let random = &mut Rng::with_seed(seed);
        let text = model(random);
        let flags = [(); 2].map(|()| FLAGS[random.usize(..FLAGS.len())]);
        let runs = flags.map(|flags| oriel(&format!("-t 100 {flags}"), &text));
        let is_plain = |run: &Run| match run.code {
            Some(1) => run.stderr.contains("error: ") && !run.stderr.contains("internal error"),
            code => code == Some(0),
        };
        let [x, y] = runs.each_ref().map(claims);
        let agree = x.0.zip(y.0).is_none_or(|(x, y)| x == y) && x.1.zip(y.1).is_none_or(|(x, y)| x == y);
        if !(agree && runs.iter().all(is_plain)) {
            faults.push(format!("ORIEL_TEST_SEED={seed}, with {flags:?}:\n{text}{runs:#?}"));
        }
        answered += u64::from(x.0.is_some());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(answered >= count / 10, "only {answered} of {count} models were answered");
}
