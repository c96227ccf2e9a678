//! The colour and weight of lines, and how entities inherit them.

/// Where an entity gets one of its properties from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Inherited<T> {
    #[default]
    ByLayer,
    /// From the insert that places the entity's block.
    ByBlock,
    Own(T),
}

impl<T> Inherited<T> {
    /// The value, given those of the entity's layer and of the insert that it is in.
    pub fn resolve(self, layer: T, insert: T) -> T {
        match self {
            Self::ByLayer => layer,
            Self::ByBlock => insert,
            Self::Own(own) => own,
        }
    }
}

/// An AutoCAD colour number, from 1 to 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour(pub u8);

/// Black on paper, and white on a dark screen.
impl Default for Colour {
    fn default() -> Self {
        Self(7)
    }
}

impl Colour {
    /// The colour that an entity's number stands for: 0 is its insert's, and 256 its layer's.
    pub fn numbered(number: i64) -> Inherited<Self> {
        match u8::try_from(number.unsigned_abs()) {
            Ok(0) => Inherited::ByBlock,
            Ok(own) => Inherited::Own(Self(own)),
            Err(_) => Inherited::ByLayer,
        }
    }

    /// The numbered colour that is nearest to a true one.
    pub fn nearest(rgb: [u8; 3]) -> Self {
        let apart = |colour: &Self| -> f64 {
            colour.rgb().iter().zip(rgb).map(|(own, given)| (own - f64::from(given)).powi(2)).sum()
        };
        if rgb == [0; 3] {
            return Self::default();
        }
        (1..=u8::MAX).map(Self).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or_default()
    }

    /// Red, green and blue, each up to 255.
    fn rgb(self) -> [f64; 3] {
        /// The brightness of the five shades of each hue.
        const SHADES: [f64; 5] = [255.0, 204.0, 153.0, 127.0, 76.0];
        let number = f64::from(self.0);
        let (hue, pale, brightness) = match self.0 {
            1..=6 => (60.0 * (number - 1.0), false, 255.0),
            // Ten numbers to a hue, every 15°, in pairs of a full and a pale shade.
            10..=249 => (15.0 * f64::from(self.0 / 10 - 1), self.0 % 2 == 1, SHADES[usize::from(self.0 % 10 / 2)]),
            8 => return [128.0; 3],
            9 => return [192.0; 3],
            250.. => return [51.0 + 40.8 * (number - 250.0); 3],
            _ => return [255.0; 3],
        };
        [0.0, 120.0, 240.0].map(|primary: f64| {
            let away = 180.0 - ((hue - primary).rem_euclid(360.0) - 180.0).abs();
            let share = (2.0 - away / 60.0).clamp(0.0, 1.0);
            brightness * if pale { (1.0 + share) / 2.0 } else { share }
        })
    }
}

/// The width at which a line is plotted, in hundredths of a millimetre, or `None` for the plotter's default.
pub(crate) type Weight = Option<u8>;

/// The weight that DXF's and DWG's number stands for.
pub(crate) fn weight_numbered(number: i64) -> Inherited<Weight> {
    match number {
        -1 => Inherited::ByLayer,
        -2 => Inherited::ByBlock,
        _ => Inherited::Own(u8::try_from(number).ok()),
    }
}

/// How an entity is drawn, besides its line type.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ink {
    pub colour: Inherited<Colour>,
    pub weight: Inherited<Weight>,
    /// It is a polyline that has a true width.
    pub wide: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn true_colours_take_the_number_of_the_nearest_in_the_palette() {
        let known = [([250, 3, 0], 1), ([0, 255, 0], 3), ([0, 0, 255], 5), ([0, 0, 0], 7), ([255, 127, 0], 30)];
        for (rgb, number) in known {
            assert_eq!(Colour::nearest(rgb), Colour(number));
        }
    }
}
