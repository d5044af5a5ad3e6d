use study::Listener;
use training::Model;

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Includes PEAQ Advanced.
    pub advanced: bool,
    /// Adds this model's modified ODG.
    pub model: Option<Model>,
    /// Keeps the listeners who fail the method's rule. The experimenter's exclusions still hold.
    pub no_screening: bool,
    /// Analyses the listeners of this group alone.
    pub group: Option<String>,
    /// Counts MUSHRA's anchors among the systems under test.
    pub with_anchors: bool,
    /// How far below the reference a system may lie and be good enough, on the study's scale.
    pub margin: Option<f64>,
    /// The codec that the others are compared with.
    pub baseline: Option<String>,
    /// Skips the mixed model and all resampling, for a caller who wants only the items' figures.
    pub items_only: bool,
}

impl Options {
    pub fn has_simulated_model(&self) -> bool {
        self.model.as_ref().is_some_and(|model| model.trained_on().simulated)
    }

    pub fn selects(&self, listener: &Listener) -> bool {
        self.group.as_ref().is_none_or(|group| listener.profile.group == group.trim())
    }
}
