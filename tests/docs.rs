//! Runs the commands that the help texts and the manual show.

use crate::shell::*;

/// A folder with the samples, and the files that examples take for granted.
fn workshop() -> Folder {
    let folder = Folder::new();
    let files = "cp -r $ROOT/samples $ROOT/scripts $ROOT/formats . && cp samples/lead-frame.dxf frame.dxf && cp samples/die-inserts.dxf die.dxf && cp samples/terminal.dxf samples/clip.dxf samples/shaft.igs samples/block.hl samples/lid.hl samples/bracket.step .";
    folder
        .run(&format!(
            "{files} && extract-loops frame.dxf -o frame.hl && select-loops role=hole frame.hl -o punches.hl"
        ))
        .has_no_warning();
    folder
}

#[track_caller]
fn assert_runs(folder: &Folder, command: &str) {
    let ran = folder.run(command);
    let may_find =
        ["check-loops", "collide-parts", "scripts/perl", "scripts/tcl"].iter().any(|word| command.contains(word));
    assert!(ran.code == 0 || ran.code == 1 && may_find, "`{command}` gave {}: {}", ran.code, ran.err);
}

#[test]
fn every_help_ends_with_examples_that_run() {
    let folder = workshop();
    for tool in folder.run("cd $ROOT/bin; basename -s .rs *").text().lines() {
        let help = folder.run(&format!("COLUMNS=500 {tool} --help"));
        let (_, examples) = help.text().rsplit_once("Examples:\n").unwrap();
        examples.lines().for_each(|example| assert_runs(&folder, example));
    }
}

/// Commands in the manual, and what it says that they print.
struct Recipe<'a> {
    commands: String,
    shown: &'a str,
}

/// Each block marked `sh`, with the block marked `text` that comes straight after it, if one does.
fn recipes(page: &str) -> Vec<Recipe<'_>> {
    let mut recipes = Vec::new();
    for block in page.split("```sh\n").skip(1) {
        let (commands, after) = block.split_once("```\n").unwrap();
        let shown = after.strip_prefix("\n```text\n").map_or("", |output| output.split_once("```\n").unwrap().0);
        recipes.push(Recipe { commands: commands.replace("cargo install --locked --path . &&", ""), shown });
    }
    recipes
}

/// Whether two outputs have the same words. The last digits of a long number may differ between machines.
fn read_alike(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|text| text.split_whitespace().collect::<Vec<_>>());
    let is_same = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(x), Ok(y)) => (x - y).abs() <= 1e-9 * x.abs().max(1.0),
        _ => a == b,
    };
    first.len() == second.len() && first.iter().zip(&second).all(is_same)
}

#[test]
fn every_recipe_in_the_manual_prints_what_is_shown() {
    let mut compared = 0;
    for page in Folder::new().run("ls $ROOT/README.md $ROOT/docs/*.md $ROOT/formats/*.md").text().lines() {
        let folder = Folder::new();
        folder.run("cp -r $ROOT/samples $ROOT/scripts $ROOT/formats . && rm -rf scripts/*/{build,decomposed}").text();
        for Recipe { commands, shown } in recipes(&std::fs::read_to_string(page).unwrap()) {
            let Ran { code, out, err } = folder.run(&format!("set -e\n{commands}"));
            let printed = if code == 0 { err + &out } else { format!("{err}{out}(exit code {code})\n") };
            assert!(read_alike(&printed, shown), "{page} shows\n{shown}under\n{commands}but that prints\n{printed}");
            compared += usize::from(!shown.is_empty());
        }
    }
    assert!(compared > 30, "only {compared} recipes show their output");
}

#[test]
fn every_tool_has_its_man_page_and_completions() {
    let folder = Folder::new();
    folder.run("$ROOT/scripts/install-manual.sh .").is_quiet();
    for tool in folder.run("cd $ROOT/bin; basename -s .rs *").text().lines() {
        let page = folder.read(&format!("man/man1/{tool}.1"));
        assert!([".SH OPTIONS", r"\-\-strict", ".SH EXAMPLES"].iter().all(|part| page.contains(part)), "{page}");
        assert!(folder.read(&format!("zsh/site-functions/_{tool}")).starts_with(&format!("#compdef {tool}")));
        assert!(folder.read(&format!("fish/vendor_completions.d/{tool}.fish")).contains("-l strict"));
        let complete = format!(
            ". bash-completion/completions/{tool}; COMP_WORDS=({tool} --stri) COMP_CWORD=1
            $(complete -p {tool} | grep -o '_[a-z_-]*') {tool} --stri {tool}; echo $COMPREPLY"
        );
        assert_eq!(folder.run(&complete).text(), "--strict\n");
        assert!(folder.read("man/man7/halfloop.7").contains(&tool.replace('-', r"\-")), "{tool}");
    }
    assert!(folder.read("man/man5/hl.5").contains(".SH MATERIAL"));
}
