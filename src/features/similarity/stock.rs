//! How alike two parts' stocks are, which section 4 of the paper proposes to add.

use crate::features::kind::{Description, Dimension, ProfileShape};
use crate::sheet::Sheet;

/// The kind of a stock, and its proportions.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Proportions {
    /// That of a bar's section, or none for a block.
    section: Option<ProfileShape>,
    /// A block's two shorter sides over its longest, or a bar's length over its width, and 1.
    ratios: [f64; 2],
}

impl Proportions {
    pub fn of(stock: &Sheet) -> Self {
        let (description, size) = (Description::read(&stock.attributes), stock.bounds().size());
        let depth = description.dimensions.get(Dimension::Depth).map_or(0.0, f64::abs);
        if let section @ Some(ProfileShape::Circle | ProfileShape::Hexagon) = description.shape {
            return Self { section, ratios: [depth / size.min(), 1.0] };
        }
        let mut sides = [size.x, size.y, depth];
        sides.sort_by(f64::total_cmp);
        Self { section: None, ratios: [sides[0] / sides[2], sides[1] / sides[2]] }
    }

    /// 0 for stocks of different kinds. For others, the product of each smaller ratio over the larger.
    pub fn similarity(&self, other: &Self) -> f64 {
        if self.section != other.section {
            return 0.0;
        }
        let likeness = |(&a, &b): (&f64, &f64)| if a > 0.0 && b > 0.0 { a.min(b) / a.max(b) } else { 0.0 };
        self.ratios.iter().zip(&other.ratios).map(likeness).product()
    }
}
