//! The outcome of training, for other programs.

use serde_json::{Value, json};
use training::HeldOut;

use crate::Training;

impl Training {
    pub fn json(&self) -> String {
        let (held_out, trained_on) = (self.model().held_out(), self.model().trained_on());
        let left_out = self.sources.left_out.iter();
        let all = json!({
            "simulated": trained_on.simulated,
            "kind": self.model().kind(),
            "steady": self.options.steady,
            "seed": trained_on.seed,
            "refit_fqi": trained_on.refit_fqi,
            "decay": trained_on.decay,
            "held_out": held_out,
            "studies": self.sources.studies,
            "left_out": Value::from_iter(
                left_out.map(|(reason, items)| json!({ "reason": reason, "items": items }))
            ),
            "items": Value::from_iter(self.outcome.held_out.iter().map(item)),
            "learning_curve": self.outcome.learning_curve,
            "warnings": self.warnings(),
        });
        format!("{all:#}\n")
    }
}

fn item(item: &HeldOut) -> Value {
    json!({
        "excerpt": item.example.excerpt,
        "system": item.example.system,
        "codec": item.example.codec,
        "fold": item.fold + 1,
        "grade": item.example.grade,
        "peaq": item.example.odg,
        "peaq_line": item.peaq_line,
        "two_f_line": item.two_f_line,
        "linear": item.linear,
        "without_fqi": item.without_fqi,
        "modified_peaq": item.modified_peaq,
    })
}
