//! Progress lines, the report and the profiler's tree.

mod profiler;
#[cfg(unix)]
mod progress;
mod report;

/// `n` queens in `q`, with `goal` after the search annotation.
pub fn queens(n: i64, goal: &str) -> String {
    let names: Vec<_> = (0..n).map(|i| format!("x{i}")).collect();
    let mut model: String = names.iter().map(|name| format!("var 1..{n}: {name};\n")).collect();
    model += &format!("array [1..{n}] of var int: q :: output_array([1..{n}]) = [{}];\n", names.join(", "));
    for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
        for gap in [i - j, 0, j - i] {
            model += &format!("constraint int_lin_ne([1, -1], [x{i}, x{j}], {gap});\n");
        }
    }
    model + &format!("solve :: int_search(q, input_order, indomain_min, complete) {goal};")
}
