//! The header, tables, blocks and objects without which CAD programs will not open a DXF file.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::strings::escape;
use super::write::{Groups, LABEL_LAYER, Version};
use crate::drawing::{Plot, Style};
use crate::geom::{Bounds, Point};
use crate::sheet::{Units, Warnings};

/// The handles that records refer to. Others are given out from above `RESERVED`.
pub(super) const MODEL_SPACE: u64 = 1;
const PAPER_SPACE: u64 = 2;
const ROOT: u64 = 3;
const GROUPS: u64 = 4;
const PLOT_STYLES: u64 = 5;
const NORMAL_PLOT_STYLE: u64 = 6;
pub(super) const RESERVED: u64 = 0xf;

/// The name in the file of each layer of a plot.
pub(super) struct Layers<'a>(BTreeMap<&'a str, String>);

impl<'a> Layers<'a> {
    pub fn of(plot: &'a Plot, version: Version, warnings: &mut Warnings) -> Self {
        let labelled = plot.pages.iter().any(|page| !page.labels.is_empty());
        let used =
            plot.paths().map(|path| path.layer.as_str()).dedup().chain(["0"]).chain(labelled.then_some(LABEL_LAYER));
        let mut names: BTreeMap<&str, String> = used.map(|layer| (layer, String::new())).collect();
        // Names that need no change are given out first, so that they keep it.
        let mut taken = FxHashSet::default();
        for (layer, name) in names.iter_mut().sorted_by_key(|(layer, _)| allowed_name(layer, "", version) != **layer) {
            let endings = [String::new()].into_iter().chain((2..).map(|n| format!("_{n}")));
            let mut spellings = endings.map(|ending| allowed_name(layer, &ending, version));
            let free = spellings.find(|spelling| taken.insert(spelling.to_lowercase())).unwrap_or_default();
            if free != *layer {
                warnings.push(format!("DXF does not allow the layer name {layer:?}, so it is written as {free:?}"));
            }
            *name = escape(&free);
        }
        Self(names)
    }

    pub fn name(&self, layer: &str) -> &str {
        &self.0[layer]
    }
}

/// `layer` and then `ending`, with the characters and length that a release allows in a name.
fn allowed_name(layer: &str, ending: &str, version: Version) -> String {
    let (longest, allows): (usize, fn(char) -> bool) = match version {
        Version::R12 => (31, |c| c.is_ascii_alphanumeric() || "$-_".contains(c)),
        Version::R2000 => (250, |c| !c.is_control() && !"<>/\\\":;?*|=`,^".contains(c)),
    };
    let stem = layer.trim().chars().map(|c| if allows(c) { c } else { '_' });
    let stem: String = stem.take(longest - ending.len()).collect();
    format!("{}{ending}", if stem.is_empty() { "_" } else { &stem })
}

pub(super) fn line_type(style: Style) -> &'static str {
    ["CONTINUOUS", "CENTER", "HIDDEN", "PHANTOM"][style as usize]
}

pub(super) fn header(out: &mut Groups, plot: &Plot, bounds: &Bounds) {
    let code = plot.units.and_then(|units| super::UNITS.iter().find(|(_, name)| *name == units.name()));
    let version = if out.version == Version::R12 { "AC1009" } else { "AC1015" };
    let next = out.handle + 1;
    out.put(0, "SECTION")
        .put(2, "HEADER")
        .put(9, "$ACADVER")
        .put(1, version)
        .put(9, "$DWGCODEPAGE")
        .put(3, "ANSI_1252");
    out.put(9, "$EXTMIN").point(10, bounds.min).number(30, 0.0).put(9, "$EXTMAX").point(10, bounds.max).number(30, 0.0);
    // R12 has no units of its own. Its readers pass over a variable that they do not know, and later ones use it.
    out.put(9, "$INSUNITS").put(70, code.map_or(0, |(code, _)| *code));
    out.modern(9, "$MEASUREMENT").modern(70, u8::from(plot.units != Some(Units::INCH)));
    out.modern(9, "$HANDSEED").modern(5, format_args!("{next:X}")).put(0, "ENDSEC");
}

/// Writes a table of the records `names`, each of which `fields` completes.
fn table(out: &mut Groups, kind: &str, class: &str, names: &[&str], fields: impl Fn(&mut Groups, usize)) {
    let owner = out.new_handle();
    out.put(0, "TABLE").put(2, kind).modern(5, format_args!("{owner:X}")).modern(330, 0).modern(100, "AcDbSymbolTable");
    out.put(70, names.len());
    if kind == "DIMSTYLE" {
        out.modern(100, "AcDbDimStyleTable");
    }
    for (i, name) in names.iter().enumerate() {
        let handle = if kind == "BLOCK_RECORD" { [MODEL_SPACE, PAPER_SPACE][i] } else { out.new_handle() };
        out.object(kind, handle, owner)
            .modern(100, "AcDbSymbolTableRecord")
            .modern(100, format_args!("AcDb{class}TableRecord"));
        out.put(2, name).put(70, 0);
        fields(out, i);
    }
    out.put(0, "ENDTAB");
}

pub(super) fn tables_and_blocks(out: &mut Groups, plot: &Plot, layers: &Layers, bounds: &Bounds) {
    let modern = out.version == Version::R2000;
    out.put(0, "SECTION").put(2, "TABLES");
    table(out, "VPORT", "Viewport", &["*ACTIVE"], |out, _| {
        let height = (1.1 * bounds.size().max()).max(plot.millimetre());
        out.point(10, Point::origin()).point(11, Point::new(1.0, 1.0)).point(12, bounds.centre());
        out.point(16, Point::origin())
            .number(36, 1.0)
            .number(40, height)
            .number(41, 1.5)
            .number(42, 50.0)
            .put(72, 1000);
    });
    let line_types: Vec<_> =
        Style::ALL.map(line_type).into_iter().chain(["ByLayer", "ByBlock"].into_iter().filter(|_| modern)).collect();
    table(out, "LTYPE", "Linetype", &line_types, |out, i| {
        let pattern = Style::ALL.get(i).map_or(&[][..], |style| style.pattern());
        let total: f64 = pattern.iter().map(|length| length.abs()).sum();
        out.put(3, "").put(72, 65).put(73, pattern.len()).number(40, total * plot.millimetre());
        for length in pattern.iter() {
            out.number(49, length * plot.millimetre()).modern(74, 0);
        }
    });
    table(out, "LAYER", "Layer", &layers.0.values().map(String::as_str).collect::<Vec<_>>(), |out, _| {
        out.put(62, 7).put(6, line_type(Style::Solid)).modern(370, -3).modern(390, NORMAL_PLOT_STYLE);
    });
    table(out, "STYLE", "TextStyle", &["STANDARD"], |out, _| {
        out.number(40, 0.0).number(41, 1.0).number(50, 0.0).put(71, 0).number(42, 2.5).put(3, "txt").put(4, "");
    });
    if modern {
        table(out, "VIEW", "View", &[], |_, _| {});
        table(out, "UCS", "UCS", &[], |_, _| {});
        table(out, "APPID", "RegApp", &["ACAD"], |_, _| {});
        table(out, "DIMSTYLE", "DimStyle", &["STANDARD"], |_, _| {});
        table(out, "BLOCK_RECORD", "Block", &["*Model_Space", "*Paper_Space"], |_, _| {});
    }
    out.put(0, "ENDSEC").put(0, "SECTION").put(2, "BLOCKS");
    for (owner, name) in [(MODEL_SPACE, "*Model_Space"), (PAPER_SPACE, "*Paper_Space")].into_iter().filter(|_| modern) {
        let (begin, end) = (out.new_handle(), out.new_handle());
        out.object("BLOCK", begin, owner)
            .put(100, "AcDbEntity")
            .put(8, 0)
            .put(100, "AcDbBlockBegin")
            .put(2, name)
            .put(70, 0);
        out.point(10, Point::origin()).number(30, 0.0).put(3, name).put(1, "");
        out.object("ENDBLK", end, owner).put(100, "AcDbEntity").put(8, 0).put(100, "AcDbBlockEnd");
    }
    out.put(0, "ENDSEC");
}

pub(super) fn objects(out: &mut Groups) {
    if out.version == Version::R12 {
        return;
    }
    out.put(0, "SECTION").put(2, "OBJECTS");
    out.object("DICTIONARY", ROOT, 0).put(100, "AcDbDictionary").put(281, 1);
    out.put(3, "ACAD_GROUP").put(350, GROUPS).put(3, "ACAD_PLOTSTYLENAME").put(350, PLOT_STYLES);
    out.object("DICTIONARY", GROUPS, ROOT).put(100, "AcDbDictionary").put(281, 1);
    out.object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT).put(100, "AcDbDictionary").put(281, 1);
    out.put(3, "Normal").put(350, NORMAL_PLOT_STYLE).put(100, "AcDbDictionaryWithDefault").put(340, NORMAL_PLOT_STYLE);
    out.object("ACDBPLACEHOLDER", NORMAL_PLOT_STYLE, PLOT_STYLES).put(0, "ENDSEC");
}
