/// A step in gain would click, so it is spread over this long.
const GLIDE_SECONDS: f32 = 0.02;

/// A linear gain that arrives at its goal exactly.
pub(super) struct Gain {
    goal: f32,
    step: f32,
    steps_left: u32,
    glide_frames: u32,
}

impl Gain {
    pub fn unity(rate: u32) -> Self {
        let glide_frames = (GLIDE_SECONDS * rate as f32).ceil() as u32;
        Self { goal: 1.0, step: 0.0, steps_left: 0, glide_frames }
    }

    pub fn jump_to(&mut self, goal: f32) {
        self.goal = goal;
        self.steps_left = 0;
    }

    pub fn glide_to(&mut self, goal: f32) {
        self.step = (goal - self.current()) / self.glide_frames as f32;
        self.goal = goal;
        self.steps_left = self.glide_frames;
    }

    /// The gain of the next frame.
    pub fn next(&mut self) -> f32 {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.current()
    }

    fn current(&self) -> f32 {
        self.goal - self.step * self.steps_left as f32
    }
}
