//! Keeps each layer of the solver from using one above it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. Folders that share a layer may not use each other.
const LAYERS: &[&[&str]] = &[
    &["number", "parameters"],
    &["model"],
    &["contract"],
    &["linear"],
    &["propagation"],
    &["learning", "invariants"],
    &["constraints"],
    &["problem"],
    &["decompose"],
    &["store"],
    &["dense"],
    &["search"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .filter(|path| path.file_stem().unwrap() != "tests")
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// What follows each `crate::` outside tests and comments. A name that the root re-exports counts
/// as no layer, so it is refused too.
fn modules_used(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    paths
        .map(|path| path.split([':', ';', '(', ')']).next().unwrap())
        .collect()
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn no_layer_uses_one_above_it() {
    let mut faults = Vec::new();
    for (level, layer) in LAYERS.iter().enumerate() {
        let below = LAYERS[..level].concat();
        for folder in *layer {
            for path in sources(&source_folder().join(folder)) {
                for used in modules_used(&fs::read_to_string(&path).unwrap()) {
                    if used != *folder && !below.contains(&used) {
                        faults.push(format!("{} uses {used}", path.display()));
                    }
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_folder_has_a_layer() {
    for entry in fs::read_dir(source_folder()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_placed = LAYERS.concat().contains(&name.as_str());
        assert!(is_placed || name == "lib.rs" || name == "harness", "{name}");
    }
}
