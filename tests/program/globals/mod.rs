//! The native globals against the standard library's decompositions, which define their meaning, and
//! against their table in the docs. The models are in a file for each family here, and in the `.mzn` files in the
//! folders of `src/constraints/`.

mod counting;
mod extensional;
mod order;
mod permutation;
mod reified;
mod scheduling;
mod sets;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{checkout, minizinc, native_declarations, sorted};

/// Asserts that `model` has the same solutions with Oriel's library, with learning and without, as under
/// `-G std`, and that its FlatZinc calls each of `natives`. Returns the number of solutions.
///
/// `globals.mzn` is included. The model must print all its variables, as it does without an output item.
#[track_caller]
pub fn assert_like_std(model: &str, natives: &[&str]) -> usize {
    let model = format!("include \"globals.mzn\"; {model}");
    let solutions = |flags: &str, may_warn: bool| {
        let run = minizinc(&format!("-a {flags}"), &model);
        assert!(run.code == Some(0), "{flags}: {model}\n{run:#?}");
        let is_unsatisfiable = run.status() == Some("=====UNSATISFIABLE=====");
        assert!(run.is_complete() || is_unsatisfiable, "{flags}: {model}\n{run:#?}");
        // MiniZinc warns when it finds a model inconsistent by itself.
        assert!(may_warn || is_unsatisfiable || run.stderr.is_empty(), "{flags}: {model}\n{}", run.stderr);
        sorted(run.solutions())
    };
    let expected = solutions("-G std", true);
    for mode in ["--learning on", "--learning off"] {
        assert_eq!(solutions(mode, false), expected, "{mode}: {model}");
    }
    if !natives.is_empty() {
        let flatzinc = minizinc("--compile --output-fzn-to-stdout --no-output-ozn", &model).stdout;
        for native in natives {
            assert!(flatzinc.contains(&format!("constraint {native}(")), "no {native} in {flatzinc}");
        }
    }
    expected.len()
}

#[test]
fn the_standard_library_replaces_ours() {
    let model = "include \"globals.mzn\"; array[1..3] of var 1..3: x; constraint all_different(x);";
    let flatzinc = minizinc("-G std --compile --output-fzn-to-stdout --no-output-ozn", model).clean().stdout;
    assert!(flatzinc.contains("constraint int_") && !flatzinc.contains("oriel_"), "{flatzinc}");
}

/// The `oriel_*` names in a text, without `_reif` and `_imp`.
fn natives_in(text: &str) -> BTreeSet<&str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let natives = words.filter(|word| word.starts_with("oriel_"));
    natives.map(|name| name.trim_end_matches("_reif").trim_end_matches("_imp")).collect()
}

/// The texts of the files in a folder whose names end like this.
fn texts(folder: &Path, ending: &str) -> Vec<String> {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files
        .filter(|file| file.to_string_lossy().ends_with(ending))
        .map(|file| fs::read_to_string(file).unwrap())
        .collect()
}

/// The models that lie beside the constraints. Each names, in a comment, the natives that its FlatZinc must call.
fn examples() -> Vec<String> {
    let folders = fs::read_dir(checkout("src/constraints")).unwrap().map(|entry| entry.unwrap().path());
    folders.filter(|folder| folder.is_dir()).flat_map(|folder| texts(&folder, ".mzn")).collect()
}

#[test]
fn the_examples_beside_the_constraints() {
    let examples = examples();
    assert!(!examples.is_empty());
    for model in examples {
        let natives = Vec::from_iter(natives_in(&model));
        assert!(!natives.is_empty() && assert_like_std(&model, &natives) > 0, "{model}");
    }
}

#[test]
fn every_native_is_compared_with_its_decomposition() {
    let tests = [texts(&checkout("tests/program/globals"), ".rs"), examples()].concat().join(
        "
",
    );
    let declarations = native_declarations().concat();
    let untested: Vec<_> = natives_in(&declarations).difference(&natives_in(&tests)).copied().collect();
    assert!(untested.is_empty(), "no model calls {untested:?}");
}

#[test]
fn the_docs_list_what_is_native() {
    let declarations = native_declarations().concat();
    let page = fs::read_to_string(checkout("docs/constraints.md")).unwrap();
    let rows =
        page.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let listed: String = rows.map(|row| row.split('|').nth(2).unwrap()).collect();
    let (declared, listed) = (natives_in(&declarations), natives_in(&listed));
    assert!(!declared.is_empty());
    let differences: Vec<_> = declared.symmetric_difference(&listed).collect();
    assert!(differences.is_empty(), "in only one of mznlib/ and docs/constraints.md: {differences:?}");
}
