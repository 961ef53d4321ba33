//! The readers, through `read`.

mod errors;
mod fuzz;
mod json;
mod predicates;
mod text;

use crate::model::{Model, VarId};

/// Uses most of the grammar.
const TEXT: &str = r#"% A comment.
predicate own(array [int] of var int: xs, var 1..3: y, set of int: s, array [int, int] of float: t);
int: n = 0x1F;
bool: yes = true;
float: f = -1.5e3;
set of int: odd = {1, 3, 5};
array [1..2] of int: weights = [2, -0o17];
array [1..2] of set of int: sets = [1..2, {}];
array [1..2] of float: floats = [1.0, 2E2];
var 1..5: x :: output_var;
var {1, 3, 7}: y :: var_is_introduced :: mzn_path("a \" b; %");
var int: z;
var bool: b :: output_var;
array [1..4] of var 0..9: grid :: output_array([0..1, 1..2]) = [x, y, 3, z];
array [1..2] of var bool: old;
constraint int_lin_le_reif(weights, [x, grid[2]], n, b) :: domain :: defines_var(b);
constraint set_in(x, odd); /* A block
comment. */
constraint bool_clause(old, [yes]);
constraint array_var_int_element(x, grid, z);
solve :: seq_search([int_search(grid, first_fail, indomain_split, complete), warm_start([x], [3])])
      :: restart_geometric(1.5, 100) maximize z;
"#;

const JSON: &str = r#"{
  "variables": {
    "x": { "type": "int", "domain": [[1, 5]] },
    "y": { "type": "int", "domain": [[1, 1], [3, 3], [7, 7]], "introduced": true },
    "z": { "type": "int" },
    "b": { "type": "bool", "defined": true },
    "w": { "type": "int", "domain": [[2, 9]], "rhs": "x" }
  },
  "arrays": { "weights": { "a": [2, -15] }, "all": { "a": ["x", "y", 3] }, "none": { "a": [] } },
  "constraints": [
    { "id": "int_lin_le_reif", "args": ["weights", ["x", "y"], 31, "b"], "ann": ["domain"], "defines": "b" },
    { "id": "set_in", "args": ["w", { "set": [[1, 2], [5, 5]] }], "ann": [{ "id": "n", "args": [{ "string": "\"" }] }] },
    { "id": "bool_clause", "args": [["b", false], "none"] }
  ],
  "output": ["b", "all"],
  "solve": { "method": "maximize", "objective": "z", "ann": [
    { "id": "seq_search", "args": [[{ "id": "int_search", "args": ["all", "largest", "indomain_max", "complete"] }]] }
  ] },
  "version": "1.0"
}"#;

#[track_caller]
fn model(text: &str) -> Model {
    super::read("m.fzn", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn error(text: &str) -> String {
    super::read("m.fzn", text.as_bytes()).expect_err(text).to_string()
}

#[track_caller]
fn var(model: &Model, name: &str) -> VarId {
    model.var_ids().find(|&x| *model[x].name == *name).expect(name)
}

/// Equal for equal models.
fn fingerprint(model: &Model) -> String {
    format!("{:?}", (&model.variables, &model.constraints, model.goal, &model.annotations, &model.outputs))
}
