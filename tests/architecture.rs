//! Holds the top-level modules to the table in `docs/architecture.md`, which is the one definition of what
//! may use what.
//!
//! The sources are read as tokens, so a path counts inside a macro, and not in a comment or a string.
//! What is under `#[cfg(test)]` may use anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// What `lib.rs` itself defines for every module.
const SHARED: &[&str] = &["HashMap"];

/// Gives the text of a file, by its path from the checkout.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Each module with those that it uses, in the order of the table.
fn table(page: &str) -> Vec<(&str, BTreeSet<&str>)> {
    let lines = page.lines().skip_while(|line| !line.starts_with("| `src/` | Uses |")).skip(2);
    let rows = lines.take_while(|line| line.starts_with('|')).map(|line| {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let module = cells[1].trim_matches('`').trim_end_matches('/').trim_end_matches(".rs");
        (module, cells[2].split_terminator(", ").map(|name| name.trim_matches('`')).collect())
    });
    rows.collect()
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<Vec<TokenTree>> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => {
            Some(group.stream().into_iter().collect())
        }
        _ => None,
    }
}

/// The names at the crate's root that a path reaches from a module `depth` below it. A path that ends at the
/// root, to give it another name, reaches `crate`.
fn reached(path: &[TokenTree], depth: usize) -> Vec<String> {
    let Some((first, rest)) = path.split_first() else { return Vec::new() };
    if let Some(paths) = inside(first, Delimiter::Brace) {
        return paths.split(|token| is_sign(token, ',')).flat_map(|path| reached(path, depth)).collect();
    }
    let depth = match first.to_string().as_str() {
        "crate" => 0,
        "super" => depth - 1,
        "self" => depth,
        name => return Vec::from_iter((depth == 0).then(|| name.to_owned())),
    };
    match rest {
        [a, b, rest @ ..] if is_sign(a, ':') && is_sign(b, ':') => reached(rest, depth),
        [next, ..] if depth == 0 && is_word(next, "as") => vec!["crate".into()],
        _ => Vec::new(),
    }
}

/// The tokens after the item, field or arm that these start with.
fn after_item(tokens: &[TokenTree]) -> &[TokenTree] {
    let is_end =
        |token| is_sign(token, ';') || is_sign(token, ',') || inside(token, Delimiter::Brace).is_some();
    tokens.iter().position(is_end).map_or(&[], |end| &tokens[end + 1..])
}

struct Survey<'a> {
    files: Files<'a>,
    /// For each top-level module, the names that it reaches, each with a file in which it does.
    uses: BTreeMap<String, BTreeMap<String, String>>,
}

impl Survey<'_> {
    fn read(&mut self, module: &[String]) {
        let stem = if module.is_empty() { "lib".into() } else { module.join("/") };
        let mut places = [format!("src/{stem}.rs"), format!("src/{stem}/mod.rs")].into_iter();
        let found = places.find_map(|file| Some(((self.files)(&file)?, file)));
        let (text, file) = found.unwrap_or_else(|| panic!("the module {stem} has no file of its name"));
        self.scan(text.parse().unwrap(), module, &file);
    }

    fn scan(&mut self, tokens: TokenStream, module: &[String], file: &str) {
        let tokens = Vec::from_iter(tokens);
        let mut rest = &tokens[..];
        while let [first, others @ ..] = rest {
            match (first, others) {
                (_, [attribute, item @ ..])
                    if is_sign(first, '#') && attribute.to_string().replace(' ', "") == "[cfg(test)]" =>
                {
                    rest = after_item(item);
                    continue;
                }
                // In a macro, `$` may stand before the name.
                (_, [TokenTree::Punct(_), name, body, items @ ..] | [name, body, items @ ..])
                    if is_word(first, "mod") =>
                {
                    let child = [module, &[name.to_string()]].concat();
                    self.uses.entry(child[0].clone()).or_default();
                    match body {
                        TokenTree::Group(body) => self.scan(body.stream(), &child, file),
                        _ => self.read(&child),
                    }
                    rest = items;
                    continue;
                }
                (TokenTree::Group(group), _) => self.scan(group.stream(), module, file),
                _ if !module.is_empty() && (is_word(first, "crate") || is_word(first, "super")) => {
                    let names = reached(rest, module.len()).into_iter();
                    let others = names.filter(|name| *name != module[0] && !SHARED.contains(&name.as_str()));
                    self.uses
                        .entry(module[0].clone())
                        .or_default()
                        .extend(others.map(|name| (name, file.into())));
                }
                _ => {}
            }
            rest = others;
        }
    }
}

/// All the ways in which the sources and the table disagree.
fn faults(files: Files) -> Vec<String> {
    let page = files("docs/architecture.md").unwrap();
    let table = table(&page);
    let mut survey = Survey { files, uses: BTreeMap::new() };
    survey.read(&[]);

    let mut faults = Vec::new();
    for (row, (module, listed)) in table.iter().enumerate() {
        let Some(used) = survey.uses.remove(*module) else {
            faults.push(format!("{module} has a row, but is no module"));
            continue;
        };
        for (name, file) in used.iter().filter(|(name, _)| !listed.contains(name.as_str())) {
            faults.push(format!("{file} uses {name}, which the row of {module} does not list"));
        }
        for &name in listed {
            if !table[..row].iter().any(|(above, _)| *above == name) {
                faults.push(format!("the row of {module} lists {name}, which is not above it"));
            } else if !used.contains_key(name) {
                faults.push(format!("the row of {module} lists {name}, which it does not use"));
            }
        }
    }
    faults.extend(survey.uses.keys().map(|module| format!("{module} has no row")));
    faults
}

#[test]
fn the_modules_use_what_the_table_says() {
    let faults = faults(&|file| fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).ok());
    assert!(faults.is_empty(), "the sources and docs/architecture.md disagree:\n{}", faults.join("\n"));
}

const ROWS: &str = "| `low/` | | |\n| `high.rs` | `low` | |";

/// The faults of a crate in which `high` uses `low`, and `low::inner` has this code.
fn faults_of(rows: &str, inner: &str) -> Vec<String> {
    let page = format!("| `src/` | Uses | Job |\n|---|---|---|\n{rows}\n");
    let files = BTreeMap::from([
        ("docs/architecture.md", page.as_str()),
        ("src/lib.rs", "mod low; mod high; pub use high::Exported;"),
        ("src/high.rs", "use crate::low::Thing;"),
        ("src/low/mod.rs", "pub mod inner;"),
        ("src/low/inner.rs", inner),
    ]);
    faults(&|file| files.get(file).map(|&text| text.into()))
}

#[test]
fn every_way_to_reach_a_module_is_seen() {
    for (code, name) in [
        ("use crate::high::X;", "high"),
        ("fn f() { let _ = vec![crate::high::g()]; }", "high"),
        ("use crate::{HashMap, low::{A, B}, high::{self, X}};", "high"),
        ("use {std::fmt, crate::{{high}}};", "high"),
        ("use super::super::high;", "high"),
        ("use self::super::{A, super::{low, high}};", "high"),
        ("mod deeper { use super::super::super::high; }", "high"),
        ("macro_rules! m { () => { $crate::high::g() }; }", "high"),
        ("#[cfg(test)] mod tests; #[cfg(test)] fn f() {} use crate::high;", "high"),
        ("#[cfg(not(test))] use crate::high;", "high"),
        ("use crate::Exported;", "Exported"),
        ("use crate::*;", "*"),
        ("use crate as root;", "crate"),
        ("use super::super::{self as root};", "crate"),
    ] {
        let expected = format!("src/low/inner.rs uses {name}, which the row of low does not list");
        assert_eq!(faults_of(ROWS, code), [expected], "{code}");
    }
}

#[test]
fn what_stays_inside_a_module_or_a_test_is_no_fault() {
    for code in [
        "use super::high; pub(crate) use crate::{HashMap, low::high};",
        "mod deeper { use super::super::high; }",
        "macro_rules! m { ($name:ident) => { mod $name { use super::super::high; } }; }",
        "/// [crate::high]\nconst TEXT: &str = \"crate::high\"; // crate::high",
        "#[cfg(test)] mod tests { use crate::high; }",
    ] {
        assert_eq!(faults_of(ROWS, code), [""; 0], "{code}");
    }
}

#[test]
fn a_table_that_is_stale_or_has_a_cycle_is_a_fault() {
    let cyclic = ROWS.replace("| | |", "| `high` | |");
    assert_eq!(faults_of(&cyclic, "use crate::high;"), ["the row of low lists high, which is not above it"]);
    assert_eq!(faults_of("| `low/` | | |", ""), ["high has no row"]);
    assert_eq!(
        faults_of(&format!("| `gone/` | | |\n{}", ROWS.replace("`low` ", "`gone`, `low` ")), ""),
        ["gone has a row, but is no module", "the row of high lists gone, which it does not use"]
    );
}
