//! `--cp-profiler`, against a listener that rebuilds the tree.

use std::collections::HashMap;
use std::io::Read;
use std::net::TcpListener;
use std::thread;

use serde_json::{Value, json};

use super::queens;
use crate::support::{MODES, Run, minizinc, oriel, sorted};

const SOLVED: u8 = 0;
const FAILED: u8 = 1;
const BRANCH: u8 = 2;

#[derive(Debug)]
struct Node {
    status: u8,
    /// The labels from the root down to it.
    path: Vec<String>,
    nogood: Option<String>,
    /// Its number, that of its tree, and that of its thread.
    id: [i32; 3],
    info: Option<Value>,
}

struct Execution {
    start: Value,
    nodes: Vec<Node>,
    trees: i32,
}

fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    bytes.split_off(..N).unwrap().try_into().unwrap()
}

fn number(bytes: &mut &[u8]) -> i32 {
    i32::from_be_bytes(take(bytes))
}

/// The label, nogood and info. A version must be 3.
fn fields(mut bytes: &[u8]) -> [Option<String>; 3] {
    let mut texts = [None, None, None];
    while !bytes.is_empty() {
        match (take(&mut bytes), number(&mut bytes)) {
            ([3], version) => assert_eq!(version, 3),
            ([field], length) => {
                let text = bytes.split_off(..length as usize).unwrap();
                texts[usize::from(field)] = Some(String::from_utf8(text.to_vec()).unwrap());
            }
        }
    }
    texts
}

/// Asserts that the stream is whole, and that every child that a node promises comes exactly once.
fn decode(mut stream: &[u8]) -> Execution {
    let mut messages = Vec::new();
    while !stream.is_empty() {
        let length = u32::from_le_bytes(take(&mut stream));
        messages.push(stream.split_off(..length as usize).unwrap());
    }
    let [[2, start @ ..], middle @ .., [1]] = &messages[..] else { panic!("no start, or no end") };
    let info = |bytes| serde_json::from_str::<Value>(fields(bytes)[2].as_ref().unwrap()).unwrap();
    let mut execution = Execution { start: info(start), nodes: Vec::new(), trees: 0 };
    let (mut promised, mut restarts) = (HashMap::new(), 0);
    for mut message in middle.iter().copied() {
        match take(&mut message) {
            [3] => {
                restarts += 1;
                assert!(promised.is_empty() && info(message) == json!({ "restart_id": restarts }));
                continue;
            }
            kind => assert_eq!(kind, [0]),
        }
        let [own, parent] = [(); 2].map(|()| [(); 3].map(|()| number(&mut message)));
        let (child, children, [status]) = (number(&mut message), number(&mut message), take(&mut message));
        let [label, nogood, info] = fields(message);
        let path: Vec<String> = if parent[0] == -1 {
            assert_eq!(restarts, execution.trees);
            execution.trees += 1;
            Vec::new()
        } else {
            [promised.remove(&(parent, child)).expect("an open branch"), vec![label.unwrap()]].concat()
        };
        assert_eq!((own[1], children), (restarts, if status == BRANCH { 2 } else { 0 }));
        promised.extend((0..children).map(|child| ((own, child), path.clone())));
        let info = info.map(|text| serde_json::from_str(&text).unwrap());
        execution.nodes.push(Node { status, path, nogood, id: own, info });
    }
    assert!(promised.is_empty());
    execution
}

/// Runs `solve` with the flag for a listener of its own.
fn profile(solve: impl FnOnce(&str) -> Run) -> (Run, Execution) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let flag = format!("--cp-profiler 7,{}", listener.local_addr().unwrap().port());
    let reader = thread::spawn(move || {
        let mut stream = Vec::new();
        listener.accept().unwrap().0.read_to_end(&mut stream).unwrap();
        stream
    });
    (solve(&flag).clean(), decode(&reader.join().unwrap()))
}

impl Execution {
    fn with(&self, status: u8) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(move |node| node.status == status)
    }
}

/// Whether `q[i] ⋈ v` holds on a board.
fn holds(atom: &str, board: &[i64]) -> bool {
    let [name, relation, value] = atom.split(' ').collect::<Vec<_>>()[..] else { panic!("{atom}") };
    let index: usize = name.strip_prefix("q[").unwrap().strip_suffix(']').unwrap().parse().unwrap();
    let order = board[index - 1].cmp(&value.parse().unwrap());
    match relation {
        "=" => order.is_eq(),
        "!=" => order.is_ne(),
        "<=" => order.is_le(),
        ">=" => order.is_ge(),
        _ => panic!("{atom}"),
    }
}

/// Every way to place `n` queens, by brute force.
fn boards(n: i64) -> Vec<Vec<i64>> {
    let is_safe = |board: &Vec<i64>| {
        (0..board.len()).all(|j| (0..j).all(|i| ![0, (j - i) as i64].contains(&(board[i] - board[j]).abs())))
    };
    let board = |code: i64| (0..n as u32).map(|i| code / n.pow(i) % n + 1).collect();
    (0..n.pow(n as u32)).map(board).filter(is_safe).collect()
}

#[test]
fn the_tree_is_that_of_the_search_which_it_leaves_as_it_was() {
    for (mode, goal) in MODES.iter().flat_map(|mode| ["satisfy", "maximize x7"].map(|goal| (mode, goal))) {
        let (flags, model) = (format!("-a -s {mode}"), queens(8, goal));
        let (run, execution) = profile(|flag| oriel(&format!("{flags} {flag}"), &model));
        assert_eq!(execution.start, json!({ "name": "model.fzn", "has_restarts": true, "execution_id": 7 }));
        assert_eq!(execution.with(SOLVED).count(), run.solutions().len(), "{flags}");
        assert_eq!(execution.with(FAILED).count() as i64, run.statistic("failures"), "{flags}");
        let nogoods = execution.nodes.iter().filter(|node| node.nogood.is_some());
        assert_eq!(nogoods.count() as i64, run.statistic("nogoods"), "{flags}");

        // Under automatic learning, a run that nobody profiles has a second search.
        let unwatched = oriel(&format!("--learning on {flags}"), &model);
        assert_eq!(
            (unwatched.solutions(), unwatched.statistic("nodes")),
            (run.solutions(), run.statistic("nodes"))
        );
    }
}

#[test]
fn each_leaf_holds_the_solutions_that_it_says() {
    let (_, execution) = profile(|flag| oriel(&format!("-a --learning off {flag}"), &queens(6, "satisfy")));
    let all = boards(6);
    let below = |node: &Node| {
        all.iter().filter(|board| node.path.iter().all(|atom| holds(atom, board))).collect::<Vec<_>>()
    };
    assert!(execution.with(FAILED).all(|node| below(node).is_empty()));
    assert_eq!(sorted(execution.with(SOLVED).flat_map(below).collect()), sorted(all.iter().collect()));
}

#[test]
fn nogoods_hold_in_every_solution_and_restarts_begin_trees() {
    let model = queens(6, ":: restart_constant(1) satisfy");
    let (run, execution) = profile(|flag| oriel(&format!("-s --learning on {flag}"), &model));
    let nogoods: Vec<_> = execution.nodes.iter().filter_map(|node| node.nogood.as_ref()).collect();
    assert!(nogoods.len() > 3 && execution.trees > 2);
    assert_eq!(i64::from(execution.trees), run.statistic("restarts") + 1);
    for board in boards(6) {
        assert!(
            nogoods.iter().all(|nogood| nogood.split(" \\/ ").any(|atom| holds(atom, &board))),
            "{nogoods:?}"
        );
    }
}

#[test]
fn each_nogood_names_the_constraints_and_the_nogoods_behind_it() {
    // Five pigeons in four holes, after a constraint that takes no part.
    let mut model: String = (0..5).map(|i| format!("var 1..4: x{i};\n")).collect();
    model += "var 1..4: y;\nconstraint int_ne(y, 2);\n";
    model.extend((0..5).flat_map(|i| (0..i).map(move |j| format!("constraint int_ne(x{i}, x{j});\n"))));
    model += "solve :: int_search([x0, x1, x2, x3, x4], input_order, indomain_min, complete) satisfy;";
    let (_, execution) = profile(|flag| oriel(&format!("--presolve off {flag}"), &model));
    let (mut earlier, mut reasons, mut reused) = (Vec::new(), Vec::new(), 0);
    for node in execution.nodes.iter().filter(|node| node.nogood.is_some()) {
        let list = |key: &str| node.info.as_ref().unwrap()[key].as_array().unwrap();
        assert!(list("nogoods").iter().all(|id| earlier.contains(id)), "{node:?}");
        reused += list("nogoods").len();
        reasons.extend(list("reasons").iter().map(|reason| reason.as_i64().unwrap()));
        earlier.push(json!({ "nid": node.id[0], "rid": node.id[1], "tid": node.id[2] }));
    }
    reasons.sort_unstable();
    reasons.dedup();
    assert!(reused > 0 && reasons.len() > 4 && reasons.iter().all(|id| (1..=10).contains(id)), "{reasons:?}");
}

#[test]
fn labels_use_the_names_of_a_minizinc_model() {
    let model = "array[2..2, 0..1] of var bool: b; var 1..2: x; var 7..8: y; var set of 4..4: s;
        constraint y = 9 - x /\\ b[2, 0];
        solve :: seq_search([
            bool_search([b[2, 1]], input_order, indomain_min),
            int_search([x], input_order, indomain_max),
            set_search([s], input_order, indomain_min)]) satisfy;";
    let (_, execution) = profile(|flag| minizinc(flag, model));
    assert_eq!(execution.with(SOLVED).next().unwrap().path, ["not b[2,1]", "x >= 2", "4 in s"]);
}

#[test]
fn a_limit_closes_the_tree() {
    let (run, execution) =
        profile(|flag| oriel(&format!("-a --fail-limit 50 {flag}"), &queens(12, "satisfy")));
    assert!(!run.is_complete() && execution.with(FAILED).count() >= 50);
}

#[test]
fn the_search_outlives_the_profiler() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let flags = format!("-a --learning off --cp-profiler 1,{}", listener.local_addr().unwrap().port());
    let hang_up = thread::spawn(move || listener.accept().unwrap().0.read_exact(&mut [0]));
    let run = oriel(&flags, &queens(10, "satisfy"));
    hang_up.join().unwrap().unwrap();
    assert_eq!((run.code, run.solutions().len()), (Some(0), 724));
    assert!(run.stderr.starts_with("warning: the search goes on without the profiler"), "{}", run.stderr);
}

#[test]
fn a_profiler_that_never_reads_does_not_outlast_the_time_limit() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let flags = format!("-a -t 700 --learning off --cp-profiler 1,{}", listener.local_addr().unwrap().port());
    assert!(!oriel(&flags, &queens(20, "satisfy")).clean().is_complete());
}

#[test]
fn a_wrong_address_is_an_error() {
    for address in ["6565", "1,70000", "one,6565"] {
        oriel(&format!("--cp-profiler {address}"), "solve satisfy;")
            .fails_with(&["an execution id and a port"]);
    }
    // The near end of a connection holds a port on which nothing listens.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let holder = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let port = holder.local_addr().unwrap().port();
    oriel(&format!("--cp-profiler 1,{port}"), "solve satisfy;").fails_with(&["cannot reach a profiler"]);
}
