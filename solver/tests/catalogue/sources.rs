//! Results must come from search, so the solver may not know any benchmark or its best values.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// In lower case: the model's look-ups of published values, and ways to bring in data.
const FORBIDDEN: [&str; 9] = [
    "best_known",
    "best-known",
    "best known",
    "published_name",
    "taillard(",
    "include_str!",
    "include_bytes!",
    "std::fs",
    " fs::",
];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn no_solver_source_mentions_best_known_values() {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(files.iter().any(|path| path.ends_with("bsig.rs") || path.ends_with("bsig/mod.rs")));
    for path in files.iter().filter(|path| !path.ends_with("tests.rs")) {
        let text = fs::read_to_string(path).unwrap().to_lowercase();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for word in FORBIDDEN {
            assert!(!code.contains(word), "{} mentions `{word}`", path.display());
        }
    }
}
