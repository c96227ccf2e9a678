//! Writes a plot as DXF entities.

use std::f64::consts::PI;
use std::fmt::Display;
use std::io::Write;

use super::strings::escape;
use super::tables::{self, Layers};
use crate::Result;
use crate::drawing::{Label, Path, Plot, Style};
use crate::geom::{Edge, Point};
use crate::planar::support::threads::map_range;
use crate::sheet::{Number, Warnings};

/// The layer of part numbers and other labels, so that a CAM program can leave them out.
pub(super) const LABEL_LAYER: &str = "LABELS";

/// The releases of DXF that are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Version {
    /// With light polylines.
    #[default]
    R2000,
    /// With heavy polylines and no handles, for old CAM programs.
    R12,
}

/// Groups on their way out.
pub(super) struct Groups {
    pub version: Version,
    pub text: Vec<u8>,
    /// The last handle that was given out.
    pub handle: u64,
}

impl Groups {
    #[inline]
    fn code(&mut self, code: u16) {
        let digit = |place: u16| if code < place && place > 1 { b' ' } else { b'0' + (code / place % 10) as u8 };
        self.text.extend_from_slice(&[digit(100), digit(10), digit(1), b'\n']);
    }

    #[inline]
    pub fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        self.code(code);
        writeln!(self.text, "{value}").expect("writing to memory cannot fail");
        self
    }

    #[inline]
    pub fn number(&mut self, code: u16, value: f64) -> &mut Self {
        /// Old CAM programs cannot read exponents, which the shortest form has below this.
        const SMALL: f64 = 1e-5;
        if value != 0.0 && value.abs() < SMALL {
            return self.put(code, format_args!("{value:.18}"));
        }
        self.code(code);
        Number(value).write(&mut self.text);
        self.text.push(b'\n');
        self
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.number(code, point.x).number(code + 10, point.y)
    }

    /// A group that R12 does not have.
    pub fn modern(&mut self, code: u16, value: impl Display) -> &mut Self {
        if self.version == Version::R12 { self } else { self.put(code, value) }
    }

    pub fn new_handle(&mut self) -> u64 {
        self.handle += 1;
        self.handle
    }

    /// Begins a record that has a handle and an owner.
    pub fn object(&mut self, kind: &str, handle: u64, owner: u64) -> &mut Self {
        let code = if kind == "DIMSTYLE" { 105 } else { 5 };
        self.put(0, kind).modern(code, format_args!("{handle:X}")).modern(330, format_args!("{owner:X}"))
    }

    fn entity(&mut self, kind: &str, class: &str, layer: &str, style: Style) -> &mut Self {
        let handle = self.new_handle();
        self.object(kind, handle, tables::MODEL_SPACE).modern(100, "AcDbEntity").put(8, layer);
        if style != Style::Solid {
            self.put(6, tables::line_type(style));
        }
        self.modern(100, class)
    }

    /// Each path takes one handle, so those of a later piece are known, and all pieces can be written at once.
    fn paths(&mut self, paths: &[Path], layers: &Layers) {
        const PIECE: usize = 128;
        let pieces: Vec<&[Path]> = paths.chunks(PIECE).collect();
        let text_of = |piece: usize| {
            let mut own = Self { text: Vec::new(), handle: self.handle + (piece * PIECE) as u64, ..*self };
            for path in pieces[piece] {
                own.path(path, layers.name(&path.layer));
            }
            own.text
        };
        let texts = map_range(pieces.len(), paths.iter().map(|path| path.edges.len()).sum(), text_of);
        self.text.reserve(texts.iter().map(Vec::len).sum());
        for text in texts {
            self.text.extend_from_slice(&text);
        }
        self.handle += paths.len() as u64;
    }

    fn path(&mut self, path: &Path, layer: &str) {
        match path.edges[..] {
            [Edge { arc: Some(arc), .. }] if arc.is_circle() => {
                self.entity("CIRCLE", "AcDbCircle", layer, path.style)
                    .point(10, arc.centre)
                    .number(30, 0.0)
                    .number(40, arc.radius);
            }
            [Edge { arc: None, start, finish }] => {
                self.entity("LINE", "AcDbLine", layer, path.style)
                    .point(10, start)
                    .number(30, 0.0)
                    .point(11, finish)
                    .number(31, 0.0);
            }
            _ => self.polyline(path, layer),
        }
    }

    fn polyline(&mut self, path: &Path, layer: &str) {
        // The bulge of a nearly whole circle magnifies the rounding of its ends.
        let parts = path.edges.iter().flat_map(|edge| edge.parts(1.5 * PI));
        let last = Some(&path.edges[path.edges.len() - 1]).filter(|_| !path.is_closed());
        let vertices: Vec<_> =
            parts.map(|part| (part.start, part.bulge())).chain(last.map(|edge| (edge.finish, 0.0))).collect();
        let (light, closed) = (self.version == Version::R2000, u8::from(path.is_closed()));
        if light {
            self.entity("LWPOLYLINE", "AcDbPolyline", layer, path.style).put(90, vertices.len()).put(70, closed);
        } else {
            self.entity("POLYLINE", "", layer, path.style)
                .put(66, 1)
                .point(10, Point::origin())
                .number(30, 0.0)
                .put(70, closed);
        }
        for (point, bulge) in vertices {
            if light {
                self.point(10, point);
            } else {
                self.put(0, "VERTEX").put(8, layer).point(10, point).number(30, 0.0);
            }
            if bulge != 0.0 {
                self.number(42, Number::rounded(bulge, 15).0);
            }
        }
        if !light {
            self.put(0, "SEQEND").put(8, layer);
        }
    }

    fn label(&mut self, label: &Label, most: f64) {
        // Two percent signs begin a format code, and three stand for one.
        let text = escape(&label.text);
        let text = if text.contains("%%") { text.replace('%', "%%%") } else { text };
        self.entity("TEXT", "AcDbText", LABEL_LAYER, Style::Solid)
            .point(10, label.point)
            .number(40, 0.7 * label.height(most));
        self.put(1, text).put(72, 1).point(11, label.point).modern(100, "AcDbText").put(73, 2);
    }
}

/// Writes `plot` as a DXF file. A warning names each layer whose name DXF does not allow.
pub fn write(plot: &Plot, version: Version, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let (layers, bounds) = (Layers::of(plot, version, warnings), plot.bounds());
    let mut body = Groups { version, text: Vec::new(), handle: tables::RESERVED };
    tables::tables_and_blocks(&mut body, plot, &layers, &bounds);
    body.put(0, "SECTION").put(2, "ENTITIES");
    for page in &plot.pages {
        body.paths(&page.paths, &layers);
        for label in &page.labels {
            body.label(label, Plot::text_height(&bounds));
        }
    }
    body.put(0, "ENDSEC");
    tables::objects(&mut body);
    body.put(0, "EOF");

    let mut head = Groups { text: Vec::new(), ..body };
    tables::header(&mut head, plot, &bounds);
    out.write_all(&head.text)?;
    Ok(out.write_all(&body.text)?)
}
