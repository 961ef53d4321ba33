//! The README and the pages under `docs/` hang together.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::checkout;

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|ending| ending == "md")).collect()
}

/// The text outside blocks of code.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The targets of the links within the project.
fn links(text: &str) -> impl Iterator<Item = &str> {
    let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://"))
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    words.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn every_link_leads_somewhere() {
    let mut count = 0;
    for page in pages().into_iter().chain([checkout("README.md")]) {
        for link in links(&prose(&page)) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_section =
                || prose(&file).lines().any(|line| line.starts_with('#') && anchor(line) == section);
            assert!(file.exists() && (section.is_empty() || has_section()), "{}: {link}", page.display());
            count += 1;
        }
    }
    assert!(count > pages().len());
}

#[test]
fn the_readme_lists_every_page() {
    let readme = prose(&checkout("README.md"));
    for page in pages() {
        let link = format!("](docs/{}) |", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "the table in README.md lacks {}", page.display());
    }
}
