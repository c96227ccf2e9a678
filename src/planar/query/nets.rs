//! Numbers the nets of a sheet: the sets of loops that touch, as the tracks and pads of a circuit do.
//!
//! This is the fifth use of half-edge loops in Hong, Han and Kim's section 4.

use itertools::Itertools;

use crate::Result;
use crate::geom::Edge;
use crate::planar::arrangement::Arrangement;
use crate::planar::support::sets::Sets;
use crate::sheet::{Kind, Sheet};

/// Sets `net` on every loop, from 1 in the order of the loops. Loops that meet, or are joined by others, share it. A
/// guide meets nothing.
///
/// ```
/// use halfloop::formats::hl;
/// use halfloop::planar::number_nets;
///
/// let tracks = "HL 1\nsheet\nloop 1 kind=open\nline a 0 0 5 0\nline a 5 0 0 0\n\
///               loop 2 kind=open\nline b 2 0 2 5\nline b 2 5 2 0\nend\n";
/// let mut sheet = hl::parse(tracks)?.remove(0);
/// number_nets(&mut sheet)?;
/// assert!(sheet.loops.iter().all(|each| each.attributes.get("net") == Some("1")));
/// # Ok::<(), halfloop::Error>(())
/// ```
pub fn number_nets(sheet: &mut Sheet) -> Result<()> {
    let conductors = sheet.loops.iter().enumerate().filter(|(_, each)| each.kind() != Kind::Guide);
    let (owners, edges): (Vec<usize>, Vec<Edge>) =
        conductors.flat_map(|(place, each)| each.edges().map(move |edge| (place, *edge))).unzip();
    let arrangement = Arrangement::new(&edges, sheet.tolerance())?;

    // Loops come first in the sets, so that each net is led by its first loop.
    let count = sheet.loops.len();
    let mut nets = Sets::new(count + arrangement.vertices().count());
    for (source, &owner) in owners.iter().enumerate() {
        for &half in arrangement.path(source) {
            nets.join(owner, count + arrangement.origin(half).index());
        }
    }
    let leaders = (0..count).filter(|&place| nets.leader(place) == place).collect_vec();
    for (place, each) in sheet.loops.iter_mut().enumerate() {
        each.attributes.set("net", leaders.partition_point(|&leader| leader <= nets.leader(place)));
    }
    Ok(())
}
