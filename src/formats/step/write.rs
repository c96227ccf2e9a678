//! Writes solids as STEP AP214, with their exact surfaces and curves.

use std::cmp::Reverse;
use std::io::Write;

use itertools::Itertools;

use super::instances::{Instances, Reference, flag, list, real};
use crate::Result;
use crate::geom::Point;
use crate::solid::Solid;
use crate::solid::brep::boundary::Coedge;
use crate::solid::brep::ids::{FaceId, PerFace, PerRim, PerVertex};
use crate::solid::geometry::space::{Extent, Frame};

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

/// The diagonal of a box round a shell, roughly.
fn shell_size(solid: &Solid, coedges: &PerFace<Vec<Coedge>>, shell: &[FaceId]) -> f64 {
    let extent: Extent = if coedges[shell[0]].is_empty() {
        // A shell without rims is a whole ball or ring, and is measured round its equator.
        (0..16).map(|i| solid.faces[shell[0]].surface.point(Point::new(i.into(), 0.0))).collect()
    } else {
        solid.part(|face| shell.binary_search(&face).is_ok()).wire_extent()
    };
    extent.size().norm()
}

impl Instances {
    fn solid(&mut self, solid: &Solid) -> Reference {
        let vertices: PerVertex<Reference> = solid.vertices.iter().map(|&point| self.vertex(point)).collect();
        let mut edges = PerRim::default();
        for rim in solid.rims.iter() {
            let ((curve, is_along), [start, finish]) = (self.curve(&rim.curve), rim.ends.map(|end| vertices[end]));
            edges.push(self.add(format!("EDGE_CURVE('',{start},{finish},{curve},{})", flag(is_along))));
        }
        // The outer shell is the largest. A void is written as the solid that would fill it, and is then turned inside
        // out.
        let (coedges, mut shells) = (solid.coedges(), solid.shells());
        shells.sort_by_cached_key(|shell| Reverse(shell_size(solid, &coedges, shell).to_bits()));
        let mut written = Vec::new();
        for shell in shells {
            let is_void = !written.is_empty();
            let faces = list(shell.iter().map(|&face| self.face(solid, face, &coedges[face], &edges, is_void)));
            let closed = self.add(format!("CLOSED_SHELL('',{faces})"));
            written.push(if is_void { self.add(format!("ORIENTED_CLOSED_SHELL('',*,{closed},.F.)")) } else { closed });
        }
        match &written[..] {
            [outer] => self.add(format!("MANIFOLD_SOLID_BREP('',{outer})")),
            all => self.add(format!("BREP_WITH_VOIDS('',{},{})", all[0], list(&all[1..]))),
        }
    }

    /// A face, turned inside out if it is `reversed`.
    fn face(
        &mut self,
        solid: &Solid,
        id: FaceId,
        coedges: &[Coedge],
        edges: &PerRim<Reference>,
        reversed: bool,
    ) -> Reference {
        let (face, mut bounds) = (&solid.faces[id], Vec::new());
        for walk in solid.loops_with_seams(coedges) {
            let kind = if solid.is_outer(id, &walk) { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            let oriented = list(walk.iter().map(|coedge| {
                self.add(format!("ORIENTED_EDGE('',*,*,{},{})", edges[coedge.rim], flag(!coedge.is_reversed)))
            }));
            let edge_loop = self.add(format!("EDGE_LOOP('',{oriented})"));
            bounds.push(self.add(format!("{kind}('',{edge_loop},{})", flag(!reversed))));
        }
        // Every face must have a bound, so a whole ball or ring gets a single point as one.
        if bounds.is_empty() {
            let vertex = self.vertex(face.surface.point(Point::new(0.0, face.surface.limits(1)[0])));
            let vertex_loop = self.add(format!("VERTEX_LOOP('',{vertex})"));
            bounds.push(self.add(format!("FACE_BOUND('',{vertex_loop},.T.)")));
        }
        let (surface, agrees) = self.surface(&face.surface);
        self.add(format!("ADVANCED_FACE('',{},{surface},{})", list(bounds), flag((face.outward == agrees) != reversed)))
    }

    /// The context of millimetres and radians.
    fn context(&mut self, precision: f64) -> Reference {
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

    /// The records that make a shape a product. Other programs look for solids through these.
    fn product(&mut self, name: &str, shape: Reference) {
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
    let items = list(solids.iter().map(|solid| all.solid(&solid.with_seams())).chain([origin]));
    let shape = all.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',{items},{context})"));
    all.product(&name, shape);

    writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');")?;
    writeln!(out, "FILE_NAME({name},'',(''),(''),'halfloop','halfloop','');")?;
    writeln!(out, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;")?;
    all.write(out)?;
    Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
}
