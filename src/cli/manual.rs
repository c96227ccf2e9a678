//! The man pages and shell completions that `--generate` writes.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command, ValueEnum, value_parser};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Inline, Roff, bold, italic, roman};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

const SOURCE: &str = concat!("halfloop ", env!("CARGO_PKG_VERSION"));
const MANUAL: &str = "halfloop manual";
const README: &str = include_str!("../../README.md");
const REFERENCE: &str = include_str!("../../docs/reference.md");
const SOLIDS: &str = include_str!("../../docs/solids.md");
const FORMAT: &str = include_str!("../../formats/hl.md");

/// What `--generate` can write.
#[derive(Clone, Copy, ValueEnum)]
pub enum Page {
    /// This tool's man page
    Man,
    /// Its completions for bash
    Bash,
    /// For zsh
    Zsh,
    /// For fish
    Fish,
    /// The overview of all the tools
    #[value(name = "halfloop.7")]
    Overview,
    /// The format that they pass along
    #[value(name = "hl.5")]
    Format,
}

/// The option that asks for a page, and needs none of the tool's own.
pub fn option() -> Arg {
    Arg::new("generate")
        .long("generate")
        .value_name("PAGE")
        .help("Write a man page, or this tool's completions for a shell")
        .value_parser(value_parser!(Page))
        .exclusive(true)
        .display_order(102)
}

impl Page {
    pub fn asked(matches: &ArgMatches) -> Option<Self> {
        matches.get_one("generate").copied()
    }

    pub fn write(self, command: Command, out: &mut dyn Write) -> io::Result<()> {
        let shell = match self {
            Self::Man => return tool_page(command, out),
            Self::Overview => {
                let sections = [(README, "Tools"), (REFERENCE, "What all tools share"), (README, "Limits")];
                let text: String = sections.iter().map(|(page, title)| section(page, title)).collect();
                return page("halfloop", "7", env!("CARGO_PKG_DESCRIPTION"), &text, "hl(5)").to_writer(out);
            }
            Self::Format => {
                let text = FORMAT.replacen("# HL, version 1", "## Description", 1);
                return page("hl", "5", "half-edge loops as text, version 1", &text, "halfloop(7)").to_writer(out);
            }
            Self::Bash => Shell::Bash,
            Self::Zsh => Shell::Zsh,
            Self::Fish => Shell::Fish,
        };
        // The generator panics if it cannot write, so it writes to memory.
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(shell, &mut { command }, name, &mut script);
        out.write_all(&script)
    }
}

/// The part of a Markdown page under one heading.
fn section(page: &str, title: &str) -> String {
    page.split("\n## ").filter(|part| part.lines().next() == Some(title)).map(|part| format!("\n## {part}")).collect()
}

/// A tool's help, and then its rules from the reference.
fn tool_page(command: Command, out: &mut dyn Write) -> io::Result<()> {
    let (name, examples) = (command.get_name().to_owned(), command.get_after_help().map(ToString::to_string));
    let man = Man::new(command).source(SOURCE).manual(MANUAL).title(name.to_uppercase());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_description_section(out)?;
    man.render_options_section(out)?;
    let examples = examples.unwrap_or_default().replace("\n  ", "\n    ").replace("Examples:", "\n## Examples\n");
    let (rules, mut roff) =
        ((section(REFERENCE, &name) + &section(SOLIDS, &name)).replacen(&name, "Rules", 1), Roff::new());
    typeset(&format!("{rules}{examples}\n## See also\n\nhalfloop(7), hl(5)"), &mut roff);
    out.write_all(roff.to_roff().as_bytes())
}

fn page(name: &str, number: &str, summary: &str, markdown: &str, others: &str) -> Roff {
    let mut roff = Roff::new();
    roff.control("TH", [&name.to_uppercase(), number, " ", SOURCE, MANUAL]);
    typeset(&format!("## Name\n\n{name} - {summary}\n\n{markdown}\n## See also\n\n{others}"), &mut roff);
    roff
}

/// Sets Markdown as a man page. A table's row becomes a paragraph that is tagged with its first cell.
fn typeset(markdown: &str, roff: &mut Roff) {
    let mut line: Vec<Inline> = Vec::new();
    let (mut font, mut cell, mut number): (fn(String) -> Inline, _, _) = (roman, 0, None);
    let mut events = Parser::new_ext(markdown, Options::ENABLE_TABLES);
    while let Some(event) = events.next() {
        let mut request = |name: &str, words: &[&str]| {
            if !line.is_empty() {
                roff.text(std::mem::take(&mut line));
            }
            roff.control(name, words.iter().copied());
        };
        match event {
            Event::Start(Tag::Heading { level, .. }) => match events.next() {
                Some(Event::Text(title)) if level <= HeadingLevel::H2 => request("SH", &[&title.to_uppercase()]),
                Some(Event::Text(title)) => request("SS", &[&title]),
                _ => {}
            },
            Event::Start(Tag::Paragraph) => request("PP", &[]),
            Event::Start(Tag::CodeBlock(_)) => {
                request("IP", &["\\&", "4"]);
                request("nf", &[]);
            }
            Event::End(TagEnd::CodeBlock) => request("fi", &[]),
            Event::Start(Tag::List(first)) => number = first,
            Event::Start(Tag::Item) => {
                request("IP", &[&number.map_or("\\(bu".into(), |number| format!("{number}.")), "4"]);
                number = number.map(|number| number + 1);
            }
            Event::Start(Tag::TableHead) => _ = events.find(|event| *event == Event::End(TagEnd::TableHead)),
            Event::Start(Tag::TableRow) => {
                request("TP", &[]);
                cell = 0;
            }
            Event::Start(Tag::TableCell) => {
                match cell {
                    0 => line.push(roman("")),
                    1 => _ = roff.text(std::mem::take(&mut line)),
                    _ => request("br", &[]),
                }
                cell += 1;
            }
            Event::Start(Tag::Emphasis | Tag::Strong) => font = italic,
            Event::End(TagEnd::Emphasis | TagEnd::Strong) => font = roman,
            Event::Text(text) => line.push(font(text.into_string())),
            Event::Code(text) => line.push(bold(text.into_string())),
            Event::SoftBreak => line.push(roman(" ")),
            _ => {}
        }
    }
    roff.text(line);
}
