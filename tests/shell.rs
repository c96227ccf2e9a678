//! Running pipelines in a folder of their own, and reading what they give.

use std::collections::HashMap;
use std::path::Path;

use assert_cmd::Command;
use halfloop::formats::hl;
use halfloop::sheet::{Kind, Loop, Sheet};
use predicates::prelude::*;
use predicates::str::{contains, is_empty};
use tempfile::TempDir;

/// The project's root, which commands know as `$ROOT`.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Folder(TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub type Row = HashMap<String, String>;

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, command: &str) -> Ran {
        self.feed("", command)
    }

    pub fn feed(&self, input: impl AsRef<[u8]>, command: &str) -> Ran {
        keep(input.as_ref());
        let tools = Path::new(env!("CARGO_BIN_EXE_offset")).parent().unwrap();
        let path = format!("{}:{}", tools.display(), std::env::var("PATH").unwrap());
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", command]).current_dir(&self.0).env("PATH", path).env("ROOT", ROOT);
        let output = bash.write_stdin(input.as_ref()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let ran = Ran { code: output.status.code().unwrap(), out: text(&output.stdout), err: text(&output.stderr) };
        assert!(contains("internal error").not().eval(&ran.err), "{command}: {}", ran.err);
        ran
    }
}

/// Saves an input in the folder that `KEEP_INPUTS` names, as a seed for fuzzing.
fn keep(input: &[u8]) {
    if let Some(folder) = std::env::var_os("KEEP_INPUTS") {
        std::fs::write(tempfile::NamedTempFile::new_in(folder).unwrap().keep().unwrap().1, input).unwrap();
    }
}

/// Runs `command` on `input`.
pub fn feed(input: impl AsRef<[u8]>, command: &str) -> Ran {
    Folder::new().feed(input, command)
}

impl Ran {
    /// The output of a run that succeeded.
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.code, 0, "{}", self.err);
        &self.out
    }

    #[track_caller]
    pub fn sheets(&self) -> Vec<Sheet> {
        hl::parse(self.text()).unwrap()
    }

    #[track_caller]
    pub fn sheet(&self) -> Sheet {
        let [sheet] = self.sheets().try_into().expect("one sheet");
        sheet
    }

    /// The face loops of the one sheet.
    #[track_caller]
    pub fn faces(&self) -> Vec<Loop> {
        self.sheet().loops.into_iter().filter(|each| each.kind() == Kind::Face).collect()
    }

    /// Checks the areas of the one sheet's face loops, in any order.
    #[track_caller]
    pub fn has_areas(&self, expected: &[f64]) -> &Self {
        let (mut areas, mut expected) =
            (self.faces().iter().map(Loop::signed_area).collect::<Vec<_>>(), expected.to_vec());
        areas.sort_by(f64::total_cmp);
        expected.sort_by(f64::total_cmp);
        let agree = areas.iter().zip(&expected).all(|(got, want)| (got - want).abs() <= 1e-7 * want.abs());
        assert!(agree && areas.len() == expected.len(), "the areas are {areas:?}, and should be {expected:?}");
        self
    }

    /// The rows of a table, from a run that succeeded or had findings.
    #[track_caller]
    pub fn rows(&self) -> Vec<Row> {
        assert!(self.code < 2, "{}", self.err);
        let mut lines =
            self.out.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').map(str::to_owned));
        let header = lines.next().unwrap();
        lines.map(|cells| header.clone().zip(cells).collect()).collect()
    }

    /// Some columns of a table, a row on each line.
    #[track_caller]
    pub fn columns(&self, names: &str) -> Vec<String> {
        self.rows()
            .iter()
            .map(|row| names.split(' ').map(|name| &row[name][..]).collect::<Vec<_>>().join(" "))
            .collect()
    }

    /// Checks the messages, whatever the exit code.
    #[track_caller]
    pub fn says(&self, expected: impl Predicate<str>) -> &Self {
        assert!(expected.eval(&self.err), "expected {expected}, but exit {} came with: {}", self.code, self.err);
        self
    }

    #[track_caller]
    fn exits(&self, expected: impl Predicate<i32>) -> &Self {
        assert!(expected.eval(&self.code), "expected {expected}, but exit {} came with: {}", self.code, self.err);
        self
    }

    #[track_caller]
    pub fn warns(&self, words: &str) -> &Self {
        self.exits(predicate::lt(2)).says(contains(words))
    }

    #[track_caller]
    pub fn is_quiet(&self) -> &Self {
        self.exits(predicate::eq(0)).says(is_empty())
    }

    /// Checks that the run succeeded, with notices at most.
    #[track_caller]
    pub fn has_no_warning(&self) -> &Self {
        self.exits(predicate::eq(0)).says(contains("warning").not())
    }

    #[track_caller]
    pub fn fails(&self, words: &str) {
        self.exits(predicate::eq(2)).says(contains(words));
        assert!(!self.out.lines().any(|line| line == "end"), "a failed run wrote `end`");
    }
}

#[track_caller]
pub fn assert_near(got: f64, want: f64, within: f64) {
    assert!((got - want).abs() <= within, "{got} should be within {within} of {want}");
}

/// The values of an attribute on some loops, with `-` for none.
pub fn values(loops: &[Loop], key: &str) -> String {
    loops.iter().map(|each| each.attributes.get(key).unwrap_or("-")).collect::<Vec<_>>().join(" ")
}
