//! What a FlatZinc solver prints: solutions, status markers and statistics.
//!
//! Everything is appended to a buffer and ends with a newline, so that the caller can send it with one
//! write. Enumeration prints millions of solutions, which therefore avoid `std::fmt`.

use std::time::Duration;

use super::limits::MAX_SET_UNIVERSE;
use crate::model::{IntSet, Model, Output, OutputItems, Solution, VarId};

/// What a run has shown, beyond the solutions that it printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Every solution was printed, or the last one is optimal.
    Complete,
    Unsatisfiable,
    Unbounded,
    /// The run stopped without a solution.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub enum Statistic {
    Count(u64),
    Value(i64),
    Float(f64),
    Time(Duration),
    /// Has no quotes or line breaks.
    Name(&'static str),
}

impl Statistic {
    /// A value of the objective, which for a float is given by its ordinal.
    pub fn objective(value: i64, is_float: bool) -> Self {
        if is_float { Self::Float(crate::ordinal::value(value)) } else { Self::Value(value) }
    }
}

impl std::fmt::Display for Statistic {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Count(count) => write!(f, "{count}"),
            Self::Value(value) => write!(f, "{value}"),
            Self::Name(name) => write!(f, "\"{name}\""),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Time(time) => write!(f, "{:.6}", time.as_secs_f64()),
        }
    }
}

/// Appends the output variables and the line that closes a solution.
pub fn write_solution(text: &mut Vec<u8>, model: &Model, solution: &Solution) {
    for output in &model.outputs {
        match &output.items {
            OutputItems::Ints(vars) => {
                write_assignment(text, output, vars, |text, x| write_int(text, solution[x]));
            }
            OutputItems::Sets(sets) => {
                write_assignment(text, output, sets, |text, set| write_set(text, &solution[set]))
            }
            OutputItems::Floats(floats) => {
                write_assignment(text, output, floats, |text, x| write_float(text, solution[x]));
            }
            OutputItems::Bools(vars) => write_assignment(text, output, vars, |text, x| {
                text.extend_from_slice(if solution[x] == 0 { b"false" } else { b"true" });
            }),
        }
    }
    text.extend_from_slice(b"----------\n");
}

pub fn write_status(text: &mut Vec<u8>, status: Status) {
    text.extend_from_slice(match status {
        Status::Complete => b"==========\n",
        Status::Unsatisfiable => b"=====UNSATISFIABLE=====\n",
        Status::Unbounded => b"=====UNBOUNDED=====\n",
        Status::Unknown => b"=====UNKNOWN=====\n",
    });
}

/// Appends the line that blames these assumptions, by the names that MiniZinc maps back to expressions.
pub fn write_core(text: &mut Vec<u8>, model: &Model, core: &[VarId]) {
    // The only constant that can be to blame is `false`, but a first core holds every assumption.
    let names = core.iter().filter_map(|&x| match &*model[x].name {
        "" => (!model[x].domain.contains(1)).then_some("false"),
        name => Some(name),
    });
    let names = names.collect::<Vec<_>>().join(", ").replace(['\n', '\r'], " ");
    text.extend_from_slice(format!("%%%mzn-core: [{names}]\n").as_bytes());
}

/// Appends one block of statistics.
pub fn write_statistics<'a>(text: &mut Vec<u8>, statistics: impl IntoIterator<Item = (&'a str, Statistic)>) {
    for (name, statistic) in statistics {
        text.extend_from_slice(format!("%%%mzn-stat: {name}={statistic}\n").as_bytes());
    }
    text.extend_from_slice(b"%%%mzn-stat-end\n");
}

/// Appends `x = 1;` or `xs = array2d(1..1, 0..1, [1, 2]);`.
fn write_assignment<V: Copy>(
    text: &mut Vec<u8>,
    output: &Output,
    vars: &[V],
    write_value: impl Fn(&mut Vec<u8>, V),
) {
    let is_array = !output.dimensions.is_empty();
    text.extend_from_slice(output.name.as_bytes());
    text.extend_from_slice(b" = ");
    if is_array {
        text.extend_from_slice(b"array");
        write_int(text, output.dimensions.len());
        text.extend_from_slice(b"d(");
        for &(first, last) in &output.dimensions {
            write_int(text, first);
            text.extend_from_slice(b"..");
            write_int(text, last);
            text.extend_from_slice(b", ");
        }
        text.push(b'[');
    }
    for (position, &x) in vars.iter().enumerate() {
        if position > 0 {
            text.extend_from_slice(b", ");
        }
        write_value(text, x);
    }
    text.extend_from_slice(if is_array { b"]);\n" } else { b";\n" });
}

/// Appends `{}`, `{1,3}` or `1..3`. A constant too large to list is a union of ranges.
fn write_set(text: &mut Vec<u8>, set: &IntSet) {
    if set.ranges().len() == 1 || set.len() > MAX_SET_UNIVERSE {
        for (position, &(min, max)) in set.ranges().iter().enumerate() {
            text.extend_from_slice(if position > 0 { b" union " } else { b"" });
            write_int(text, min);
            text.extend_from_slice(b"..");
            write_int(text, max);
        }
        return;
    }
    text.push(b'{');
    for (position, element) in set.iter().enumerate() {
        text.extend_from_slice(if position > 0 { b"," } else { b"" });
        write_int(text, element);
    }
    text.push(b'}');
}

/// Appends the shortest text that reads back as the same double. It has a point or an exponent.
fn write_float(text: &mut Vec<u8>, value: f64) {
    // Adding zero turns -0.0 into 0.0.
    text.extend_from_slice(format!("{:?}", value + 0.0).as_bytes());
}

fn write_int(text: &mut Vec<u8>, value: impl itoa::Integer) {
    text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}
