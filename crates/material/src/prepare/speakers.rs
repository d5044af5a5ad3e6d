//! Honours the loudspeakers that a surround file names.

use audio::{AudioFile, Placed, Signal, Speakers};

/// The file in a usual layout, with what the user should know of that. A test file is given its
/// reference's `channels`.
pub(super) fn place(
    file: AudioFile,
    name: &str,
    channels: Option<usize>,
) -> (Placed<AudioFile>, Option<String>) {
    let speakers = file.speakers();
    let wanted = channels.or_else(|| speakers?.channels_needed()).unwrap_or(file.channels());
    let placed = Placed::new(file, speakers, wanted);
    let layout = Speakers::usual_name(placed.channels());
    let note = |speakers| {
        let treatment = if placed.is_moved() {
            format!("each channel was put at its place in {layout}, and any others are silent")
        } else {
            format!("its channels were kept in their order, but are played and coded as {layout}")
        };
        format!("{name} is for the loudspeakers {speakers}; {treatment}")
    };
    let note = speakers.map(note);
    (placed, note)
}
