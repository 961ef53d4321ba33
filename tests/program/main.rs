//! Tests of the built program, by itself and under MiniZinc. They are modules of one binary, which is
//! linked once.

mod annotations;
mod asking;
#[cfg(unix)]
mod challenge;
mod consistency;
mod debug_solution;
mod floats;
mod fuzz;
mod globals;
mod growth;
#[cfg(unix)]
mod installation;
mod json_stream;
mod library;
mod limits;
mod linear;
mod local_search;
mod manual;
mod numbers;
mod observing;
mod promises;
mod protocol;
mod scheduling;
mod steering;
#[cfg(unix)]
mod stopping;
mod support;
