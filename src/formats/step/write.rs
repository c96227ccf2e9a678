//! Writes solids as STEP AP214, with their exact surfaces and curves.

use std::fmt::Display;
use std::io::Write;

use itertools::Itertools;

use crate::Result;
use crate::geom::Point;
use crate::sheet::Number;
use crate::solid::Solid;
use crate::solid::brep::boundary::Side;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, direction, frame};
use crate::solid::geometry::surface::{Meridian, Surface};

/// An instance's number, which shows as a reference to it.
#[derive(Clone, Copy)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

fn real(value: f64) -> String {
    Number(value).with_point().replace('e', "E")
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    /// Some programs read only short lines.
    const ON_A_LINE: usize = 8;
    format!("({})", items.into_iter().chunks(ON_A_LINE).into_iter().map(|mut line| line.join(",")).join(",\n"))
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A string with everything but plain ASCII escaped.
fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(c)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(c)),
    };
    format!("'{}'", text.chars().map(escaped).join(""))
}

/// How often each distinct knot is repeated, and the knots.
fn knots(knots: &[f64]) -> (String, String) {
    let runs = knots.chunk_by(|a, b| a == b);
    (list(runs.clone().map(<[f64]>::len)), list(runs.map(|run| real(run[0]))))
}

#[derive(Default)]
struct Instances(Vec<String>);

impl Instances {
    fn add(&mut self, text: String) -> Id {
        self.0.push(text);
        Id(self.0.len())
    }

    fn point(&mut self, point: Point3) -> Id {
        self.add(format!("CARTESIAN_POINT('',{})", list(point.iter().map(|&value| real(value)))))
    }

    fn direction(&mut self, along: Vector3) -> Id {
        self.add(format!("DIRECTION('',{})", list(direction(along).iter().map(|&value| real(value)))))
    }

    fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) =
            (self.point(frame.origin()), self.direction(frame.normal()), self.direction(frame.axis(0)));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn vertex(&mut self, point: Point3) -> Id {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    /// A curve, and whether the rim runs along it.
    fn curve(&mut self, curve: &Curve) -> (Id, bool) {
        let text = match *curve {
            Curve::Line(start, finish) => {
                let (start, along) = (self.point(start), self.direction(finish - start));
                format!("LINE('',{start},{})", self.add(format!("VECTOR('',{along},1.)")))
            }
            Curve::Conic { centre, x, y, .. } => {
                let place = self.frame(&frame(centre, x.cross(&y), x));
                match curve.circle() {
                    Some(_) => format!("CIRCLE('',{place},{})", real(Number::rounded(x.norm(), 13).0)),
                    None => format!("ELLIPSE('',{place},{},{})", real(x.norm()), real(y.norm())),
                }
            }
            Curve::Spline { ref spline, .. } => {
                let ((degree, all, weights), points) =
                    (spline.definition(), list(spline.control_points().map(|point| self.point(point))));
                let (form, (repeats, values)) = (format!("{degree},{points},.UNSPECIFIED.,.F.,.F."), knots(all));
                if weights.iter().all(|&weight| weight == 1.0) {
                    format!("B_SPLINE_CURVE_WITH_KNOTS('',{form},{repeats},{values},.UNSPECIFIED.)")
                } else {
                    format!(
                        "(BOUNDED_CURVE() B_SPLINE_CURVE({form}) B_SPLINE_CURVE_WITH_KNOTS({repeats},{values},.UNSPECIFIED.) \
                         CURVE() GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM(''))",
                        list(weights.into_iter().map(real))
                    )
                }
            }
        };
        (self.add(text), !matches!(curve, Curve::Spline { from, to, .. } if to < from))
    }

    /// A surface, and whether its normal is the entity's.
    fn surface(&mut self, surface: &Surface) -> (Id, bool) {
        let raised = |own: &Frame, height: f64, sign: f64| {
            frame(own * Point3::new(0.0, 0.0, height), own.normal() * sign, own.axis(0))
        };
        let mut agrees = true;
        let text = match *surface {
            Surface::Plane(ref own) => format!("PLANE('',{})", self.frame(own)),
            Surface::Turned(ref own, Meridian::Line { through, along }) => {
                // A cone widens along its axis.
                let place = self.frame(&raised(own, through.x, if along.y < 0.0 { -1.0 } else { 1.0 }));
                match along.y.abs().atan2(along.x) {
                    0.0 => format!("CYLINDRICAL_SURFACE('',{place},{})", real(through.y)),
                    angle if through.y >= 0.0 => {
                        format!("CONICAL_SURFACE('',{place},{},{})", real(through.y), real(angle))
                    }
                    angle => {
                        let apex =
                            self.frame(&raised(own, through.x - through.y * along.x / along.y, along.y.signum()));
                        format!("CONICAL_SURFACE('',{apex},0.,{})", real(angle))
                    }
                }
            }
            Surface::Turned(ref own, Meridian::Circle { centre, radius }) => {
                let (place, major, minor) =
                    (self.frame(&raised(own, centre.x, 1.0)), real(centre.y.abs()), real(radius));
                match surface.as_sphere() {
                    Some(_) => format!("SPHERICAL_SURFACE('',{place},{minor})"),
                    None if centre.y >= radius => format!("TOROIDAL_SURFACE('',{place},{major},{minor})"),
                    None => {
                        agrees = centre.y > 0.0;
                        format!("DEGENERATE_TOROIDAL_SURFACE('',{place},{major},{minor},{})", flag(agrees))
                    }
                }
            }
            Surface::Free(ref patch) => {
                let rows = patch.points.chunks(patch.count(1));
                let points =
                    list(rows.clone().map(|row| list(row.iter().map(|own| self.point((own.xyz() / own.w).into())))));
                let ([u, v], [us, vs]) = (patch.degrees, patch.knots.each_ref().map(|all| knots(all)));
                format!(
                    "(BOUNDED_SURFACE() B_SPLINE_SURFACE({u},{v},{points},.UNSPECIFIED.,.F.,.F.,.F.) \
                     B_SPLINE_SURFACE_WITH_KNOTS({},{},{},{},.UNSPECIFIED.) GEOMETRIC_REPRESENTATION_ITEM() \
                     RATIONAL_B_SPLINE_SURFACE({}) REPRESENTATION_ITEM('') SURFACE())",
                    us.0,
                    vs.0,
                    us.1,
                    vs.1,
                    list(rows.map(|row| list(row.iter().map(|own| real(own.w)))))
                )
            }
        };
        (self.add(text), agrees)
    }

    /// A face, turned inside out if it is `reversed`.
    fn face(&mut self, solid: &Solid, index: usize, sides: &[Side], edges: &[Id], reversed: bool) -> Id {
        let (face, mut bounds) = (&solid.faces[index], Vec::new());
        for walk in solid.loops(sides) {
            let kind = if solid.is_outer(index, &walk) { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            let used = list(
                walk.iter()
                    .map(|&(rim, side)| self.add(format!("ORIENTED_EDGE('',*,*,{},{})", edges[rim], flag(side == 0)))),
            );
            let walk = self.add(format!("EDGE_LOOP('',{used})"));
            bounds.push(self.add(format!("{kind}('',{walk},{})", flag(!reversed))));
        }
        if bounds.is_empty() {
            let vertex = self.vertex(face.surface.point(Point::new(0.0, face.surface.limits(1)[0])));
            let walk = self.add(format!("VERTEX_LOOP('',{vertex})"));
            bounds.push(self.add(format!("FACE_BOUND('',{walk},.T.)")));
        }
        let (surface, agrees) = self.surface(&face.surface);
        self.add(format!("ADVANCED_FACE('',{},{surface},{})", list(bounds), flag((face.outward == agrees) != reversed)))
    }

    fn solid(&mut self, solid: &Solid) -> Id {
        let vertices = solid.vertices.iter().map(|&point| self.vertex(point)).collect_vec();
        let edges = solid.rims.iter().map(|rim| {
            let ((curve, along), [start, finish]) = (self.curve(&rim.curve), rim.ends.map(|end| vertices[end]));
            self.add(format!("EDGE_CURVE('',{start},{finish},{curve},{})", flag(along)))
        });
        let (edges, sides, mut shells) = (edges.collect_vec(), solid.sides(), solid.shells());
        // The outer shell is the largest. One without rims is a whole ball or ring.
        let size = |shell: &Vec<usize>| match &sides[shell[0]][..] {
            [] => (0..16)
                .map(|i| solid.faces[shell[0]].surface.point(Point::new(i.into(), 0.0)))
                .collect::<Extent>()
                .size()
                .norm(),
            _ => solid.part(|face| shell.binary_search(&face).is_ok()).wire_extent().size().norm(),
        };
        shells.sort_by_cached_key(|shell| std::cmp::Reverse(size(shell).to_bits()));
        let shells = shells.iter().enumerate().map(|(i, shell)| {
            let faces = list(shell.iter().map(|&face| self.face(solid, face, &sides[face], &edges, i > 0)));
            let shell = self.add(format!("CLOSED_SHELL('',{faces})"));
            if i == 0 { shell } else { self.add(format!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)")) }
        });
        match &shells.collect_vec()[..] {
            [outer] => self.add(format!("MANIFOLD_SOLID_BREP('',{outer})")),
            all => self.add(format!("BREP_WITH_VOIDS('',{},{})", all[0], list(&all[1..]))),
        }
    }

    /// The context of millimetres and radians.
    fn context(&mut self, precision: f64) -> Id {
        let length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))".into());
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))".into());
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())".into());
        let doubt = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            real(precision)
        ));
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({doubt})) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
        ))
    }

    fn product(&mut self, name: &str, shape: Id) {
        let application = self.add("APPLICATION_CONTEXT('automotive design')".into());
        self.add(format!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let discipline = self.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format!("PRODUCT({name},{name},'',({discipline}))"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{version},{stage})"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
    }
}

/// Writes `solids` as one product called `name`, in millimetres.
pub fn write(solids: &[Solid], name: &str, out: &mut dyn Write) -> Result<()> {
    let (mut all, name) = (Instances::default(), string(name));
    let context = all.context(solids.iter().map(|solid| solid.precision).fold(0.0, f64::max));
    let origin = all.frame(&Frame::identity());
    let items = list(solids.iter().map(|solid| all.solid(solid)).chain([origin]));
    let shape = all.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',{items},{context})"));
    all.product(&name, shape);

    writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');")?;
    writeln!(out, "FILE_NAME({name},'',(''),(''),'halfloop','halfloop','');")?;
    writeln!(out, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;")?;
    all.0.iter().zip(1..).try_for_each(|(text, number)| writeln!(out, "#{number}={text};"))?;
    Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
}
