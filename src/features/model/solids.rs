//! Which features make each solid of a model. No feature of one solid cuts another.

use itertools::Itertools;

use super::history::Model;

impl Model {
    /// The model of only the features at some places.
    pub(super) fn only(&self, places: &[usize]) -> Self {
        Self { features: places.iter().map(|&place| self.features[place].clone()).collect() }
    }

    /// A model for each solid. One in which nothing adds material is left whole.
    pub(super) fn by_solid(&self) -> Vec<Self> {
        match &self.features_by_solid()[..] {
            [] => vec![self.clone()],
            solids => solids.iter().map(|features| self.only(features)).collect(),
        }
    }

    /// The features of each solid, in order. A model whose features name no `solid` is one.
    pub(super) fn features_by_solid(&self) -> Vec<Vec<usize>> {
        let mut names: Vec<Option<&str>> = Vec::with_capacity(self.features.len());
        for (place, feature) in self.features.iter().enumerate() {
            let of_parent = || *names.get(self.place_of(feature.parent_name()?)?)?;
            // Added material that has neither joins the first solid that it reaches.
            let of_neighbour = || {
                let reach = feature.extent().grown(self.tolerance().get());
                let reached = (0..place)
                    .filter(|&earlier| self.features[earlier].adds && self.features[earlier].extent().meets(&reach));
                reached.filter(|_| feature.adds).find_map(|earlier| names[earlier])
            };
            let has_solids = || names.iter().any(Option::is_some);
            let own = feature.sheet.attributes.get("solid");
            names.push(own.or_else(|| has_solids().then(|| of_parent().or_else(of_neighbour))?));
        }
        // A removal that belongs to none goes through them all.
        let solids =
            (0..names.len()).filter(|&feature| self.features[feature].adds).map(|feature| names[feature]).unique();
        let belongs = |feature: usize, solid: Option<&str>| {
            names[feature] == solid || names[feature].is_none() && !self.features[feature].adds
        };
        solids.map(|solid| (0..names.len()).filter(|&feature| belongs(feature, solid)).collect()).collect()
    }
}
