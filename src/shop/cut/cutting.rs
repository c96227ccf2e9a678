//! What the user asks of a cut.

use std::str::FromStr;

use crate::sheet::{Glob, Length};

/// How the material is to be cut out. Lengths without a unit are in the first sheet's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cutting {
    /// The width of the cut, all of which is taken from the scrap.
    pub kerf: Length,
    /// How many finishing passes follow the first.
    pub skims: u32,
    /// What each of them takes off. By default 0.01 mm.
    pub skim_stock: Option<Length>,
    /// Each pass with its own settings, in order, in place of `skims`.
    pub passes: Vec<Pass>,
    /// Whether pieces are held. By default they are, but for a single pass with no `tab` or `no_core`.
    pub slugs: Option<Slugs>,
    /// The length left uncut until the machine has stopped for the operator. By default 0.5 mm.
    pub tab: Option<Length>,
    /// An opening, or a lobe of one, that no wider circle fits is eroded whole, and leaves no slug.
    pub no_core: Option<Length>,
    /// The relief of a die's openings.
    pub taper: Option<Taper>,
    /// The layer whose circles are start holes.
    pub start_layer: Option<Glob>,
    /// Cut along open paths and tails too, with the wire's centre on the line.
    pub slits: bool,
    /// The longest lead-in. By default an opening is started where it has most room, and a part 2 mm outside it.
    pub lead: Option<Length>,
    /// Program the part's own edge, and have the machine offset it.
    pub compensate: bool,
    /// Cut with the material on the right, and not on the left.
    pub reverse: bool,
}

impl Cutting {
    /// One pass, in which pieces fall as they are cut free.
    pub fn new(kerf: Length) -> Self {
        Self {
            kerf,
            skims: 0,
            skim_stock: None,
            passes: Vec::new(),
            slugs: None,
            tab: None,
            no_core: None,
            taper: None,
            start_layer: None,
            slits: false,
            lead: None,
            compensate: false,
            reverse: false,
        }
    }
}

/// What becomes of a piece that is cut free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Slugs {
    /// It hangs by a tab until the machine has stopped for the operator.
    Hold,
    /// It falls, as on a laser.
    Drop,
}

/// One pass round every wall. It is written `offset=0.14,feed=6,power=E1222,register=2`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pass {
    /// From the wire's centre to the finished wall. By default half the kerf, and a skim's stock for each later pass.
    pub offset: Option<Length>,
    /// The distance cut in a minute.
    pub feed: Option<Length>,
    /// The code that selects the generator's setting, which is written as it is.
    pub power: Option<String>,
    /// The register that holds the offset, under compensation.
    pub register: Option<u32>,
}

impl FromStr for Pass {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let positive = |key: &str, value: &str| match value.parse::<Length>()? {
            length if length.typed() > 0.0 => Ok(Some(length)),
            _ => Err(format!("the {key} must be greater than zero")),
        };
        let mut pass = Self::default();
        for pair in text.split(',') {
            let (key, value) = pair.split_once('=').ok_or_else(|| format!("{pair:?} is not KEY=VALUE"))?;
            match (key.trim(), value.trim()) {
                ("offset", value) => pass.offset = positive("offset", value)?,
                ("feed", value) => pass.feed = positive("feed", value)?,
                ("power", code) if code.is_empty() || !code.bytes().all(|byte| matches!(byte, b' '..=b'~')) => {
                    return Err(format!("the power {code:?} is not one line of plain ASCII, such as E1221 or S90"));
                }
                ("power", code) => pass.power = Some(code.to_owned()),
                ("register", value) => {
                    pass.register =
                        Some(value.parse().map_err(|_| format!("the register {value:?} is no whole number"))?)
                }
                (key, _) => return Err(format!("{key:?} is no key of a pass; use offset, feed, power or register")),
            }
        }
        Ok(pass)
    }
}

/// A die's relief: below a straight land, each opening widens so that slugs fall free.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Taper {
    /// From the vertical.
    pub degrees: f64,
    /// The depth of the straight wall, from the top face.
    pub land: Length,
    /// The thickness of the die.
    pub height: Length,
}

impl Taper {
    /// A relief of so many `degrees` below the `land`, in a die of this `height`.
    pub fn new(degrees: f64, land: Length, height: Length) -> Self {
        Self { degrees, land, height }
    }
}
