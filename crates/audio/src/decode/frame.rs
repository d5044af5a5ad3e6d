//! The frames of bare MPEG audio (ISO/IEC 11172-3 and 13818-3) and of AAC in ADTS (14496-3, 1.A.2).

/// Enough to parse either kind of header.
pub(super) const HEADER_BYTES: usize = 7;

const MPEG_RATES: [u32; 3] = [44_100, 48_000, 32_000];
const AAC_RATES: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8_000,
    7_350,
];
/// For MPEG-1 layers I to III, MPEG-2 layer I, and MPEG-2 layers II and III.
const KBPS: [[u32; 14]; 5] = [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
/// The elements of each AAC channel configuration: 0 is one channel, 1 a pair and 3 the LFE.
const AAC_ELEMENTS: [&[u8]; 8] =
    [&[], &[0], &[1], &[0, 1], &[0, 1, 0], &[0, 1, 1], &[0, 1, 1, 3], &[0, 1, 1, 1, 3]];

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    header: [u8; HEADER_BYTES],
    /// With its header.
    pub bytes: usize,
    pub rate: u32,
    /// For each channel.
    pub samples: u32,
}

impl Frame {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let header @ [0xFF, b1, b2, b3, b4, b5, b6] = *bytes.first_chunk()? else { return None };
        if b1 & 0xF6 == 0xF0 {
            let rate = *AAC_RATES.get(usize::from(b2 >> 2 & 15))?;
            let bytes = usize::from(b3 & 3) << 11 | usize::from(b4) << 3 | usize::from(b5 >> 5);
            let samples = 1024 * u32::from((b6 & 3) + 1);
            return (bytes > HEADER_BYTES).then_some(Self { header, bytes, rate, samples });
        }
        let (version, layer) = (b1 >> 3 & 3, 4 - (b1 >> 1 & 3));
        if b1 < 0xE0 || version == 1 || layer == 4 {
            return None;
        }
        let rate = MPEG_RATES.get(usize::from(b2 >> 2 & 3))? >> (3 - version).min(2);
        let table = if version == 3 { layer - 1 } else { 2 + layer.min(2) };
        let kbps = KBPS[usize::from(table)].get(usize::from(b2 >> 4).checked_sub(1)?)?;
        let (samples, slot) = match layer {
            1 => (384, 4),
            3 if version != 3 => (576, 1),
            _ => (1152, 1),
        };
        let slots = samples / slot * 125 * kbps / rate + u32::from(b2 >> 1 & 1);
        Some(Self { header, bytes: (slots * slot) as usize, rate, samples })
    }

    pub fn is_adts(self) -> bool {
        self.header[1] & 6 == 0
    }

    /// Whether both can belong to one stream.
    pub fn is_like(self, other: Self) -> bool {
        let kind = |frame: Self| (frame.header[1] & 0x1E, frame.rate, frame.configuration());
        kind(self) == kind(other)
    }

    /// AAC's channel configuration, or the number of channels.
    fn configuration(self) -> usize {
        let [_, _, b2, b3, ..] = self.header;
        usize::from(if self.is_adts() { (b2 & 1) << 2 | b3 >> 6 } else { 2 - b3 / 0xC0 })
    }

    fn is_mpeg1(self) -> bool {
        self.header[1] & 0x18 == 0x18
    }

    /// Where an MP3 frame's side information lies. Its main data follows.
    pub fn side_information(self) -> Option<std::ops::Range<usize>> {
        let start = if self.header[1] & 1 == 0 { 6 } else { 4 };
        let length = [[9, 17], [17, 32]][usize::from(self.is_mpeg1())]
            .get(self.configuration().checked_sub(1)?)?;
        (self.header[1] & 6 == 2 && start + length <= self.bytes).then(|| start..start + length)
    }

    /// The number of frames after this one, if it is a Xing or VBRI header and holds no sound.
    pub fn announced_frames(self, frame: &[u8]) -> Option<u64> {
        let at = 4 + self.side_information()?.len();
        let count = match (frame.get(at..at + 8)?, frame.get(36..40)) {
            ([b'X', b'i', b'n', b'g', .., flags] | [b'I', b'n', b'f', b'o', .., flags], _) => {
                frame.get(at + 8..).filter(|_| flags & 1 == 1)?
            }
            (_, Some(b"VBRI")) => frame.get(50..)?,
            _ => return None,
        };
        Some(u32::from_be_bytes(*count.first_chunk()?).into())
    }

    /// Silences an MP3 frame whose main data begins more than `sound_bytes` back, in frames that
    /// were lost. It keeps what it carries for the frames after it.
    pub fn silence_if_beyond(self, frame: &mut [u8], sound_bytes: usize) -> bool {
        let Some([high, low, rest @ ..]) = self.side_information().map(|at| &mut frame[at]) else {
            return false;
        };
        let ninth_bit = if self.is_mpeg1() { *low & 0x80 } else { 0 };
        let back = usize::from(*high) << u8::from(self.is_mpeg1()) | usize::from(ninth_bit >> 7);
        if back > sound_bytes {
            *low = ninth_bit;
            rest.fill(0);
        }
        back > sound_bytes
    }

    /// A frame of this stream that decodes to silence.
    pub fn silent(self) -> Vec<u8> {
        let [b0, b1, b2, b3, ..] = self.header;
        // The lowest bit says that no checksum follows.
        let mut frame = vec![b0, b1 | 1, b2, b3];
        if !self.is_adts() {
            frame.resize(self.bytes, 0);
            return frame;
        }
        // An element is its kind, its number among that kind, and 22 zeros for each empty channel.
        let elements = AAC_ELEMENTS[self.configuration()];
        let mut bits = Vec::new();
        for (index, &kind) in elements.iter().enumerate() {
            let number = elements[..index].iter().filter(|&&earlier| earlier == kind).count() as u8;
            bits.extend((0..7).rev().map(|bit| (kind << 4 | number) >> bit & 1));
            bits.resize(bits.len() + if kind == 1 { 45 } else { 22 }, 0);
        }
        bits.extend([1; 3]);
        bits.resize(bits.len().next_multiple_of(8), 0);
        let bytes = HEADER_BYTES + bits.len() / 8;
        frame[3] &= 0xFC;
        frame.extend([(bytes >> 3) as u8, (bytes << 5) as u8 | 0x1F, 0xFC]);
        frame.extend(bits.chunks(8).map(|byte| byte.iter().fold(0, |all, bit| all << 1 | bit)));
        frame
    }
}
