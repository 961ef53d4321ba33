//! Version 3 of CP-Profiler's protocol, over a connection to this machine.
//!
//! A message is its length, little-endian, a byte for its type, a node's fixed fields if it is one, and then optional
//! fields, each after a byte that names it. Integers inside a message have four bytes and are big-endian.

use std::io::{self, BufWriter, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::{Duration, Instant};

const VERSION: i32 = 3;

/// Nodes are sent in batches, but a slow search still shows its tree as it grows.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
enum Message {
    Node = 0,
    Done = 1,
    Start = 2,
    Restart = 3,
}

#[derive(Clone, Copy)]
enum Field {
    Label = 0,
    Nogood = 1,
    Info = 2,
    Version = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Solved = 0,
    Failed = 1,
    Branch = 2,
    Skipped = 3,
}

#[derive(Clone, Copy)]
pub struct NodeId {
    pub node: i32,
    pub tree: i32,
}

/// Where a node hangs in the tree.
pub struct Edge {
    pub parent: i32,
    /// Which of the parent's two children it is.
    pub child: i32,
    pub label: String,
}

pub struct Connection {
    stream: BufWriter<TcpStream>,
    flushed: Instant,
    /// The numbers of the last node and of its tree, or -1.
    node: i32,
    tree: i32,
}

impl Connection {
    pub fn open(port: u16, execution: i32, name: &str) -> io::Result<Self> {
        let stream = TcpStream::connect_timeout(&(Ipv4Addr::LOCALHOST, port).into(), Duration::from_secs(2))?;
        let stream = BufWriter::with_capacity(1 << 16, stream);
        let mut connection = Self { stream, flushed: Instant::now(), node: -1, tree: -1 };
        // Even a search with no restart annotation may go back to the root.
        let info = serde_json::json!({ "name": name, "has_restarts": true, "execution_id": execution });
        let mut body = vec![Message::Start as u8, Field::Version as u8];
        body.extend(VERSION.to_be_bytes());
        connection.send(body, &[(Field::Info, &info.to_string())])?;
        connection.stream.flush()?;
        Ok(connection)
    }

    /// Sends a node, and returns its id. One with no edge is the root of a new tree.
    pub fn node(
        &mut self,
        edge: Option<&Edge>,
        status: Status,
        nogood: &str,
        info: &str,
    ) -> io::Result<NodeId> {
        self.node = self.node.checked_add(1).ok_or_else(|| io::Error::other("too many nodes"))?;
        if edge.is_none() {
            self.tree += 1;
            if self.tree > 0 {
                let info = serde_json::json!({ "restart_id": self.tree });
                self.send(vec![Message::Restart as u8], &[(Field::Info, &info.to_string())])?;
            }
        }
        let (parent, child, label) = edge.map_or((-1, -1, ""), |edge| (edge.parent, edge.child, &edge.label));
        let (thread, children) = (0, if status == Status::Branch { 2 } else { 0 });
        let mut body = vec![Message::Node as u8];
        let numbers = [self.node, self.tree, thread, parent, self.tree, thread, child, children];
        body.extend(numbers.into_iter().flat_map(i32::to_be_bytes));
        body.push(status as u8);
        self.send(body, &[(Field::Label, label), (Field::Nogood, nogood), (Field::Info, info)])?;
        if self.flushed.elapsed() > FLUSH_INTERVAL {
            self.flushed = Instant::now();
            self.stream.flush()?;
        }
        Ok(NodeId { node: self.node, tree: self.tree })
    }

    pub fn close(mut self) -> io::Result<()> {
        self.send(vec![Message::Done as u8], &[])?;
        self.stream.flush()
    }

    fn send(&mut self, mut body: Vec<u8>, fields: &[(Field, &str)]) -> io::Result<()> {
        let length = |bytes: &[u8]| i32::try_from(bytes.len()).map_err(io::Error::other);
        for &(field, text) in fields.iter().filter(|(_, text)| !text.is_empty()) {
            body.push(field as u8);
            body.extend(length(text.as_bytes())?.to_be_bytes());
            body.extend(text.as_bytes());
        }
        self.stream.write_all(&length(&body)?.to_le_bytes())?;
        self.stream.write_all(&body)
    }
}
