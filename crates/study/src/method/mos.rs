//! Mean opinion scores, graded 1 to 5 without a reference. They come by import only.

use super::{Evidence, Judgement};
use super::{Procedure, Rules};
use crate::{Design, Scale};

pub(super) struct Mos;

impl Rules for Mos {
    fn name(&self) -> &'static str {
        "MOS"
    }

    fn scale(&self) -> Scale {
        Scale::Mos
    }

    fn default_design(&self) -> Design {
        Design::with_instructions("")
    }

    fn procedure(&self) -> Option<&dyn Procedure> {
        None
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        Judgement::none(
            evidence,
            "MOS listeners are not screened: there is no hidden reference to judge them by.",
        )
    }
}
