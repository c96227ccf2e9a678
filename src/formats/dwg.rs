//! DWG, read by `acadrust` into the same entities as DXF. `formats/dwg.md` says what is read.
//!
//! ```
//! use halfloop::drawing::Drawing;
//! use halfloop::formats::{Format, Source, dwg, dxf};
//! use halfloop::sheet::Warnings;
//!
//! /// Reads either of AutoCAD's formats.
//! fn read(path: &str, warnings: &mut Warnings) -> halfloop::Result<Drawing> {
//!     let source = Source::open(std::fs::File::open(path)?)?;
//!     if source.format() == Format::Dwg { dwg::read(source, warnings) } else { dxf::read(source, None, warnings) }
//! }
//!
//! read("samples/clip.dxf", &mut Warnings::default())?;
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::io::{Cursor, Read};

use acadrust::CadDocument;
use acadrust::entities::{AttributeEntity, BoundaryEdge, Dimension, EntityType, Hatch};
use acadrust::io::dwg::{DwgReadOptions, DwgReader};
use acadrust::notification::NotificationType;
use acadrust::objects::ObjectType;
use acadrust::types::{Color, LineWeight, Vector2, Vector3};
use compact_str::format_compact;
use nalgebra::Point3;

use super::Source;
use super::dxf::{unescape, units_of, version_name};
use crate::drawing::autocad::{
    CLIPPED, HatchEdge, Insert, Measure, Placed, Polyline, PolylineVertex, SplineData, unread,
};
use crate::drawing::ink::{Colour, Inherited, Ink, weight_numbered};
use crate::drawing::lettering::{self, SingleLine};
use crate::drawing::{Drawing, Entity, Figure, Layer, Style};
use crate::geom::Point;
use crate::sheet::{Warnings, counted};
use crate::{Error, Result};

/// The first version that is read.
const OLDEST: &str = "AC1009";

fn point(v: Vector3) -> Point3<f64> {
    Point3::new(v.x, v.y, v.z)
}

fn flat(v: Vector2) -> Point {
    Point::new(v.x, v.y)
}

fn points(all: &[Vector3]) -> Vec<Point3<f64>> {
    all.iter().copied().map(point).collect()
}

/// Reads a DWG file of release 11 or later.
pub fn read(mut source: Source, warnings: &mut Warnings) -> Result<Drawing> {
    let mut bytes = Vec::new();
    source.bytes.read_to_end(&mut bytes)?;
    let code = String::from_utf8_lossy(&bytes[..bytes.len().min(OLDEST.len())]).into_owned();
    let refusal = |why: &str| Error::invalid(format!("this DWG file {why}; save it again, or as DXF"));
    if *code < *OLDEST || code.contains('.') {
        return Err(refusal(&format!("is of version {:?}, older than R11", version_name(&code))));
    }
    let document = DwgReader::from_stream_with_options(Cursor::new(bytes), DwgReadOptions::failsafe())
        .read()
        .map_err(|why| refusal(&format!("is damaged or cut short ({why})")))?;

    let units = units_of(document.header.insertion_units.into());
    let mut drawing = Drawing { format: "DWG", version: Some(version_name(&code)), units, ..Drawing::default() };
    for line_type in document.line_types.iter() {
        let pattern: Vec<f64> = line_type.elements.iter().map(|element| element.length).collect();
        *drawing.line_types.entry(&line_type.name) = Style::of_line_type(&line_type.name, &pattern);
    }
    for layer in document.layers.iter() {
        let line_type = drawing.line_type(&layer.line_type);
        let ink = ink(layer.color, layer.line_weight);
        *drawing.layers.entry(&unescape(&layer.name)) = Layer {
            line_type,
            colour: ink.colour.resolve(Colour::default(), Colour::default()),
            weight: ink.weight.resolve(None, None),
            unplotted: !layer.is_plottable,
            off: layer.flags.off,
            frozen: layer.flags.frozen,
        };
    }
    for block in document.block_records.iter().filter(|block| !block.flags.is_xref && !block.flags.is_xref_overlay) {
        let lost = block.entity_handles.iter().filter(|&&handle| document.get_entity(handle).is_none()).count();
        if lost > 0 {
            warnings.push(format!(
                "{} of block {:?} could not be read; save the file as DXF",
                counted(lost, "entity"),
                block.name
            ));
        }
        let drawn = document.entities_in_block(&block.name);
        let drawn = drawn
            .filter(|each| !matches!(each, EntityType::Block(_) | EntityType::BlockEnd(_) | EntityType::Seqend(_)));
        let mut entities = Vec::new();
        for each in drawn {
            let converted = entity(each, &document, &mut drawing);
            // The values of an insert's attributes are texts beside it, as in DXF.
            if let EntityType::Insert(insert) = each {
                for Placed { frame, figure } in insert.attributes.iter().map(attribute) {
                    entities.push(Entity { kind: drawing.kinds.number("ATTRIB"), frame, figure, ..converted.clone() });
                }
            }
            entities.push(converted);
        }
        drawing.define_block(&block.name, point(block.base_point), entities);
    }
    // What could be read is given, but never as if it were the whole.
    let errors = document.notifications.of_type(NotificationType::Error);
    if let Some(first) = errors.first().map(|error| error.message.escape_debug()) {
        if !drawing.model.has_geometry() {
            return Err(refusal(&format!("is damaged or cut short ({first})")));
        }
        warnings.push(format!(
            "{} of this DWG file could not be read, so geometry may be missing (the first: {first}); \
             compare it with the drawing, or save that again as DXF",
            counted(errors.len(), "object")
        ));
    }
    if document.objects.values().any(|object| matches!(object, ObjectType::SpatialFilter(_))) {
        warnings.push(CLIPPED);
    }
    // The library has been seen to lose a model space without a word.
    if drawing.model.iter().next().is_none() && drawing.paper.has_geometry() {
        return Err(refusal("has a model space that came out empty, which may be a fault in reading it"));
    }
    Ok(drawing)
}

fn ink(colour: Color, weight: LineWeight) -> Ink {
    let colour = match colour {
        Color::Rgb { r, g, b } => Inherited::Own(Colour::nearest([r, g, b])),
        Color::Index(number) => Colour::numbered(number.into()),
        Color::ByBlock => Inherited::ByBlock,
        Color::ByLayer | Color::None => Inherited::ByLayer,
    };
    Ink { colour, weight: weight_numbered(weight.value().into()), wide: false }
}

fn has_width(source: &EntityType) -> bool {
    match source {
        EntityType::LwPolyline(line) => {
            line.constant_width > 0.0 || line.vertices.iter().any(|v| v.start_width.max(v.end_width) > 0.0)
        }
        EntityType::Polyline2D(line) => {
            line.start_width.max(line.end_width) > 0.0
                || line.vertices.iter().any(|v| v.start_width.max(v.end_width) > 0.0)
        }
        _ => false,
    }
}

fn entity(source: &EntityType, document: &CadDocument, drawing: &mut Drawing) -> Entity {
    let (common, name) = (source.common(), format_compact!("{:X}", source.common().handle.value()));
    let kind =
        if let EntityType::Unknown(unknown) = source { &unknown.dxf_name } else { source.as_entity().entity_type() };
    let Placed { frame, figure } = match placed(source, drawing) {
        Ok(Some(placed)) => placed,
        Ok(None) => annotation(source, document, drawing).unwrap_or_else(|| unread(kind).into()),
        Err(_) => Figure::Skipped("its definition is damaged; save the drawing again, or as DXF").into(),
    };
    Entity {
        name,
        line: 0,
        kind: drawing.kinds.number(kind),
        layer: drawing.layers.number(&unescape(&common.layer)),
        line_type: drawing.line_type(&common.linetype),
        ink: Ink { wide: has_width(source), ..ink(common.color, common.line_weight) },
        invisible: common.invisible,
        frame,
        figure,
    }
}

/// The figure of a text, dimension or leader.
fn annotation(source: &EntityType, document: &CadDocument, drawing: &mut Drawing) -> Option<Placed> {
    Some(match source {
        EntityType::Text(text) => {
            let line = SingleLine {
                text: &unescape(&text.value),
                start: point(text.insertion_point).xy(),
                second: text.alignment_point.map(|second| point(second).xy()),
                height: text.height,
                degrees: text.rotation.to_degrees(),
                horizontal: text.horizontal_alignment as i64,
                vertical: text.vertical_alignment as i64,
            };
            Placed::flat(line.figure(), point(text.normal).coords, text.insertion_point.z)
        }
        EntityType::MText(text) => {
            let (at, degrees) = (point(text.insertion_point).xy(), text.rotation.to_degrees());
            lettering::paragraph(&unescape(&text.value), at, degrees, text.height, text.attachment_point as i64).into()
        }
        EntityType::Leader(leader) => Figure::Leader(points(&leader.vertices)).into(),
        EntityType::Dimension(dimension) => {
            let base = dimension.base();
            // A factor that overrides the style's shows in the text of the dimension's block.
            let factor = document.dim_styles.get(&base.style_name).map_or(1.0, |style| style.dimlfac);
            let block = (!base.block_name.is_empty()).then(|| drawing.blocks.number(&base.block_name));
            measure(dimension).figure(&unescape(base.user_text.as_ref().unwrap_or(&base.text)), factor, block).into()
        }
        _ => return None,
    })
}

fn attribute(text: &AttributeEntity) -> Placed {
    let line = SingleLine {
        text: &unescape(&text.value),
        start: point(text.insertion_point).xy(),
        second: Some(point(text.alignment_point).xy()),
        height: text.height,
        degrees: text.rotation.to_degrees(),
        horizontal: text.horizontal_alignment as i64,
        vertical: text.vertical_alignment as i64,
    };
    Placed::flat(line.figure(), point(text.normal).coords, text.insertion_point.z)
}

fn measure(dimension: &Dimension) -> Measure {
    let along = |radians: f64| nalgebra::Vector3::new(radians.cos(), radians.sin(), 0.0);
    match dimension {
        Dimension::Linear(dimension) => {
            Measure::Along([dimension.first_point, dimension.second_point].map(point), along(dimension.rotation))
        }
        Dimension::Aligned(dimension) => Measure::Between([dimension.first_point, dimension.second_point].map(point)),
        Dimension::Radius(dimension) => {
            Measure::Between([dimension.definition_point, dimension.angle_vertex].map(point))
        }
        Dimension::Diameter(dimension) => {
            Measure::Between([dimension.definition_point, dimension.angle_vertex].map(point))
        }
        Dimension::Ordinate(dimension) => {
            let axis = if dimension.is_ordinate_type_x { nalgebra::Vector3::x() } else { nalgebra::Vector3::y() };
            Measure::Along([dimension.definition_point, dimension.feature_location].map(point), axis)
        }
        other => Measure::Angle([point(other.base().text_middle_point); 2]),
    }
}

/// The geometry of an entity, if its type is read.
fn placed(source: &EntityType, drawing: &mut Drawing) -> Result<Option<Placed>, String> {
    const IN_SPACE: i64 = 8;
    let vertex = |at: Vector3, bulge: f64, flags: i64| PolylineVertex { point: point(at), bulge, flags };
    let in_space = |closed: bool, vertices| {
        Polyline { flags: IN_SPACE | i64::from(closed), normal: nalgebra::Vector3::z(), elevation: 0.0, vertices }
            .placed()
    };
    Ok(Some(match source {
        EntityType::Line(line) => Figure::Line(point(line.start), point(line.end)).into(),
        EntityType::Circle(c) => {
            Placed::flat(Figure::arc(point(c.center).xy(), c.radius, 0.0, 360.0), point(c.normal).coords, c.center.z)
        }
        EntityType::Arc(arc) => {
            let figure = Figure::arc(
                point(arc.center).xy(),
                arc.radius,
                arc.start_angle.to_degrees(),
                arc.end_angle.to_degrees(),
            );
            Placed::flat(figure, point(arc.normal).coords, arc.center.z)
        }
        EntityType::Ellipse(e) => {
            let range = [e.start_parameter, e.end_parameter];
            Placed::ellipse(
                point(e.center),
                point(e.major_axis).coords,
                point(e.normal).coords,
                e.minor_axis_ratio,
                range,
            )
        }
        EntityType::LwPolyline(line) => {
            let vertices: Vec<_> = line.vertices.iter().map(|vertex| (flat(vertex.location), vertex.bulge)).collect();
            Placed::flat(Figure::polyline(&vertices, line.is_closed), point(line.normal).coords, line.elevation)
        }
        EntityType::Polyline2D(line) => {
            let vertices = line.vertices.iter().map(|v| vertex(v.location, v.bulge, v.flags.bits().into())).collect();
            Polyline {
                flags: line.flags.bits().into(),
                normal: point(line.normal).coords,
                elevation: line.elevation,
                vertices,
            }
            .placed()
        }
        EntityType::Polyline(line) => in_space(
            line.is_closed(),
            line.vertices.iter().map(|v| vertex(v.location, 0.0, v.flags.bits().into())).collect(),
        ),
        EntityType::Polyline3D(line) => {
            in_space(line.flags.closed, line.vertices.iter().map(|v| vertex(v.position, 0.0, v.flags.into())).collect())
        }
        EntityType::Spline(spline) => SplineData {
            degree: spline.degree.try_into().unwrap_or(0),
            closed: spline.flags.closed || spline.flags.periodic,
            knots: spline.knots.clone(),
            points: points(&spline.control_points),
            weights: spline.weights.clone(),
            fit_points: points(&spline.fit_points),
            tangents: [spline.begin_tangent, spline.end_tangent].map(|tangent| point(tangent).coords),
            spacing: [1.0, 0.5, 0.0].get(spline.knot_parameterization as usize).copied().unwrap_or(1.0),
        }
        .figure()?
        .into(),
        EntityType::Insert(insert) => Insert {
            block: drawing.blocks.number(&insert.block_name),
            point: point(insert.insert_point),
            normal: point(insert.normal).coords,
            scale: nalgebra::Vector3::new(insert.x_scale(), insert.y_scale(), insert.z_scale()),
            degrees: insert.rotation.to_degrees(),
            counts: [insert.column_count.into(), insert.row_count.into()],
            spacing: [insert.column_spacing, insert.row_spacing],
        }
        .placed(),
        EntityType::Solid(solid) => {
            let corners = [solid.first_corner, solid.second_corner, solid.third_corner, solid.fourth_corner];
            Placed::flat(Figure::patch(corners.map(|at| point(at).xy())), point(solid.normal).coords, corners[0].z)
        }
        EntityType::Hatch(filled) => hatch(filled),
        _ => return Ok(None),
    }))
}

fn hatch(hatch: &Hatch) -> Placed {
    let edge = |edge: &BoundaryEdge| match edge {
        BoundaryEdge::Line(line) => Some(HatchEdge::Line(flat(line.start), flat(line.end))),
        BoundaryEdge::CircularArc(arc) => Some(HatchEdge::Arc {
            centre: flat(arc.center),
            radius: arc.radius,
            degrees: [arc.start_angle, arc.end_angle].map(f64::to_degrees),
            counter_clockwise: arc.counter_clockwise,
        }),
        BoundaryEdge::EllipticArc(arc) => Some(HatchEdge::Ellipse {
            centre: flat(arc.center),
            major: flat(arc.major_axis_endpoint).coords,
            ratio: arc.minor_axis_ratio,
            // Unlike DXF, DWG holds the parameters here.
            degrees: [arc.start_angle, arc.end_angle]
                .map(|t| (t.sin() * arc.minor_axis_ratio).atan2(t.cos()).to_degrees()),
            counter_clockwise: arc.counter_clockwise,
        }),
        // A vertex has its bulge, and a control point its weight, in place of z.
        BoundaryEdge::Polyline(line) => {
            Some(HatchEdge::Polyline(line.vertices.iter().map(|&v| (point(v).xy(), v.z)).collect()))
        }
        BoundaryEdge::Spline(spline) => {
            let data = SplineData {
                degree: spline.degree.try_into().ok()?,
                closed: spline.periodic,
                knots: spline.knots.clone(),
                points: spline.control_points.iter().map(|v| Point3::new(v.x, v.y, 0.0)).collect(),
                weights: spline.control_points.iter().map(|v| v.z).filter(|_| spline.rational).collect(),
                fit_points: spline.fit_points.iter().map(|v| Point3::new(v.x, v.y, 0.0)).collect(),
                tangents: [spline.start_tangent, spline.end_tangent].map(|tangent| flat(tangent).coords.push(0.0)),
                spacing: 1.0,
            };
            data.figure().ok().map(HatchEdge::Curve)
        }
    };
    let paths = hatch.paths.iter().filter(|path| i64::from(path.flags.bits()) & HatchEdge::ROUND_TEXT == 0);
    let edges: Option<Vec<_>> = paths.flat_map(|path| &path.edges).map(edge).collect();
    Placed::hatch(edges, point(hatch.normal).coords, hatch.elevation)
}
