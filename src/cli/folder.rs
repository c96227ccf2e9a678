//! A folder that gets a numbered file for each part.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::output::{unwritable, write_files};
use super::{Input, Tool};
use crate::sheet::{Warnings, counted};

/// The extensions that the files of parts may have.
const EXTENSIONS: [&str; 5] = ["hl", "dxf", "svg", "iges", "list"];
/// A message names at most so many files.
const MOST_NAMED: usize = 5;

impl Tool {
    /// Writes `parts` into `folder` as `part-1.EXTENSION` and so on.
    ///
    /// Parts with higher numbers are left from an earlier run, and would be cut with these. Those with the same
    /// extension get `.old` added to their names, and those in another format are warned of.
    pub fn write_parts(&self, folder: &Path, extension: &str, parts: Vec<Vec<u8>>) -> Result<()> {
        let files: Vec<(String, Vec<u8>)> =
            (1..).map(|number| format!("part-{number}.{extension}")).zip(parts).collect();
        for (name, _) in &files {
            let path = folder.join(name);
            ensure!(
                !self.safeguard.is_input(&path),
                "{}: this is the input, which a part would replace",
                path.display()
            );
        }
        let is_renamed = |name: &String| {
            Path::new(name).extension().is_some_and(|other| other == extension)
                && !self.safeguard.is_input(&folder.join(name))
        };
        let (renamed, left): (Vec<String>, Vec<String>) =
            parts_beyond(folder, files.len())?.into_iter().partition(is_renamed);

        // The warning comes first, so that under --strict nothing has been changed.
        let (place, mut warnings) = (Input::one(Some(folder)), Warnings::default());
        if !left.is_empty() {
            warnings.push(format!("this run made {}, and not these: {}", counted(files.len(), "part"), listed(&left)));
        }
        self.warn(&place, std::mem::take(&mut warnings))?;

        write_files(folder, &files)?;
        for name in &renamed {
            let path = folder.join(name);
            let renaming = std::fs::rename(&path, unused_name(folder, name));
            renaming.map_err(unwritable).with_context(|| path.display().to_string())?;
        }
        if !renamed.is_empty() {
            warnings.notice(format!("added .old to the names of an earlier run's parts: {}", listed(&renamed)));
        }
        self.warn(&place, warnings)
    }
}

/// The names of the parts in `folder` whose numbers are above `count`, in order.
fn parts_beyond(folder: &Path, count: usize) -> Result<Vec<String>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let mut parts = Vec::new();
    for entry in std::fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if let Some(number) = number_of(&name).filter(|&number| number > count) {
            parts.push((number, name));
        }
    }
    Ok(parts.into_iter().sorted().map(|(_, name)| name).collect())
}

/// The number in a name that a part might have been given.
fn number_of(name: &str) -> Option<usize> {
    let (digits, extension) = name.strip_prefix("part-")?.split_once('.')?;
    let number: usize = digits.parse().ok()?;
    (number.to_string() == digits && EXTENSIONS.contains(&extension)).then_some(number)
}

/// `name.old`, or `name.old2` and so on if that is taken.
fn unused_name(folder: &Path, name: &str) -> std::path::PathBuf {
    let (mut path, mut number) = (folder.join(format!("{name}.old")), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = folder.join(format!("{name}.old{number}"));
    }
    path
}

fn listed(names: &[String]) -> String {
    let shown = names.iter().take(MOST_NAMED).join(", ");
    if names.len() > MOST_NAMED { format!("{shown} and {} more", names.len() - MOST_NAMED) } else { shown }
}
