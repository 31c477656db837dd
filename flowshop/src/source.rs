//! From what a user writes to instances.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use crate::{Layout, NamedInstance, ReadError, SETS, builtin, formats, limits, notes::quoted, parse, text};

/// Instances, and what their user should be told about how they were read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// In the source's order; never empty.
    pub instances: Vec<NamedInstance>,
    /// One sentence for each assumption made, such as the orientation of a square matrix.
    pub notes: Vec<String>,
}

/// Loads a set, a name, a range, a file, a folder, a glob, `FILE#3` or `FILE#car1`.
///
/// Paths are relative to `folder`. Letter case matters only where two files differ in nothing else.
///
/// ```
/// let loaded = flowfleet_flowshop::load("Ta001_2..Ta010_3", ".".as_ref(), None)?;
/// assert_eq!(loaded.instances.len(), 20);
/// assert_eq!(loaded.instances[1].name, "ta001_3");
/// # Ok::<(), flowfleet_flowshop::ReadError>(())
/// ```
pub fn load(source: &str, folder: &Path, layout: Option<Layout>) -> Result<Loaded, ReadError> {
    let folder = if folder == Path::new(".") { Path::new("") } else { folder };
    let is_there = !source.is_empty() && folder.join(source).exists();
    match builtin::resolve(source) {
        Some(Ok(instances)) => {
            let note =
                || format!("`{source}` is built in; for the file or folder of that name, write `./{source}`");
            return Ok(Loaded { instances, notes: is_there.then(note).into_iter().collect() });
        }
        Some(Err(error)) if !is_there => return Err(error),
        _ => {}
    }
    let (files, choice) = match (files(source, folder)?, source.rsplit_once('#')) {
        (found, Some((pattern, choice))) if found.is_empty() => (files(pattern, folder)?, Some(choice)),
        (found, _) => (found, None),
    };
    if files.is_empty() {
        return Err(not_found(source, folder));
    }

    let mut namesakes: HashMap<String, usize> = HashMap::new();
    files.iter().for_each(|file| *namesakes.entry(formats::stem(file)).or_default() += 1);
    let mut all = Loaded::default();
    for file in &files {
        let mut loaded = parse(&text::read_bytes(file, limits::FILE_BYTES)?, file, layout)?;
        if let Some(choice) = choice {
            loaded.instances = vec![choose(loaded.instances, choice).map_err(|error| error.in_file(file))?];
        }
        let stem = formats::stem(file);
        if namesakes[&stem] > 1 {
            let path = file.strip_prefix(folder).unwrap_or(file).to_string_lossy();
            for named in &mut loaded.instances {
                let own = named.name.strip_prefix(&stem).unwrap_or(&named.name).trim_start_matches('#');
                named.name = if own.is_empty() { path.to_string() } else { format!("{path}#{own}") };
            }
        }
        all.instances.append(&mut loaded.instances);
        all.notes.append(&mut loaded.notes);
        if all.instances.len() > limits::INSTANCES {
            return Err(too_many(source));
        }
    }
    Ok(all)
}

fn too_many(source: &str) -> ReadError {
    ReadError::new(format!("{} names more than the limit of {} instances", quoted(source), limits::INSTANCES))
}

/// The file of that name, the files in the folder of that name, or else those that match it as a glob.
fn files(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let path = folder.join(pattern);
    let escaped = |path: &Path| PathBuf::from(glob::Pattern::escape(&path.to_string_lossy()));
    let glob = match path.metadata() {
        _ if pattern.is_empty() => return Ok(Vec::new()),
        Ok(found) if found.is_dir() => escaped(&path).join("*"),
        Ok(_) => return Ok(vec![path]),
        Err(_) => escaped(folder).join(if pattern.contains(['*', '?', '[']) {
            pattern.to_owned()
        } else {
            in_any_case(pattern)
        }),
    };
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_leading_dot: false,
        ..Default::default()
    };
    let matches = glob::glob_with(&glob.to_string_lossy(), options).map_err(|error| {
        ReadError::new(format!("{} is no file, and no valid glob: {}", quoted(pattern), error.msg))
    })?;
    // Editors and file managers leave hidden files, and Excel a lock beside an open workbook.
    let is_litter = |path: &Path| {
        path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]))
    };
    let mut files = Vec::new();
    for found in matches {
        let file = found.map_err(|error| ReadError::new(error.error()).in_file(error.path()))?;
        if file.is_file() && !is_litter(&file) {
            files.push(file);
        }
        if files.len() > limits::INSTANCES {
            return Err(too_many(pattern));
        }
    }
    Ok(files)
}

/// A glob for the same path in any letter case. `glob` compares a plain name exactly, whatever its options.
fn in_any_case(path: &str) -> String {
    let part = |part: &str| match part.find(|c: char| c.is_ascii_alphabetic()) {
        Some(at) => format!("{}[{}]{}", &part[..at], &part[at..=at], &part[at + 1..]),
        None => part.to_owned(),
    };
    path.split('/').map(part).collect::<Vec<_>>().join("/")
}

/// The instance with that name or else at that position, from 1.
fn choose(mut instances: Vec<NamedInstance>, choice: &str) -> Result<NamedInstance, ReadError> {
    let wanted = choice.trim().to_lowercase();
    let is_called = |named: &NamedInstance| named.name.to_lowercase() == wanted;
    let is_published_as = |named: &NamedInstance| {
        crate::published_name(&named.instance).is_some_and(|name| name.eq_ignore_ascii_case(&wanted))
    };
    let by_position =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < instances.len());
    let found = instances
        .iter()
        .position(is_called)
        .or_else(by_position)
        .or_else(|| instances.iter().position(is_published_as));
    let Some(index) = found else {
        let names: Vec<_> = instances.iter().map(|named| named.name.as_str()).take(40).collect();
        let (choice, count, names) = (quoted(choice), instances.len(), names.join(", "));
        return Err(ReadError::new(format!(
            "there is no instance {choice}: choose a position from 1 to {count}, or a name ({names})"
        )));
    };
    Ok(instances.swap_remove(index))
}

fn not_found(source: &str, folder: &Path) -> ReadError {
    let path = folder.join(source);
    if path.is_dir() && !source.is_empty() {
        return ReadError::new("the folder holds no files").in_file(&path);
    } else if source.contains(['*', '?']) {
        return ReadError::new("no file matches").in_file(&path);
    } else if source.contains(['/', '\\']) || path.extension().is_some() && !source.contains("..") {
        return ReadError::new("there is no such file").in_file(&path);
    }
    let word: String = source.to_lowercase().chars().take(40).collect();
    let known = SETS.iter().map(|set| set.name).chain(["ta001", "ta001_2", "ta001..ta030"]);
    let nearest = known
        .min_by_key(|known| (!known.starts_with(&word), strsim::damerau_levenshtein(&word, known)))
        .unwrap_or_default();
    ReadError::new(format!(
        "{} is neither a file nor a built-in instance; did you mean `{nearest}`? (`flowfleet instances --help` shows the names)",
        quoted(source)
    ))
}
