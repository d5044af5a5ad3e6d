//! A frame's numbers, and the codes of its residuals (RFC 9639, section 9.2.7).

use crate::vectorised;

/// So many channels are predicted at once.
pub const LANES: usize = 8;

/// A value for each channel of each frame.
pub type Row = [i32; LANES];

#[derive(Clone, Copy)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> Bits<'a> {
    /// So many of the bits that `peek` gives are real.
    const PEEKED: u32 = 57;

    /// `padded` is for a copy of the frame with room to look beyond its end.
    pub fn new(frame: &[u8], padded: &'a mut Vec<u8>) -> Self {
        padded.clear();
        padded.extend_from_slice(frame);
        padded.extend([0; 16]);
        Self { bytes: padded, position: 0 }
    }

    #[inline(always)]
    fn peek(&self) -> Option<u64> {
        let start = self.position / 8;
        let bytes = self.bytes.get(start..start + 8)?.try_into().ok()?;
        Some(u64::from_be_bytes(bytes) << (self.position % 8))
    }

    #[inline(always)]
    fn window(&self) -> Option<Window> {
        let count = 56 - self.position as u32 % 8;
        Some(Window { bits: self.peek()?, count, end: self.position / 8 + 7 })
    }

    /// Up to 32 bits.
    #[inline(always)]
    pub fn read(&mut self, count: u32) -> Option<u32> {
        let value = self.peek()? >> 32 >> (32 - count);
        self.position += count as usize;
        Some(value as u32)
    }

    #[inline(always)]
    pub fn signed(&mut self, count: u32) -> Option<i32> {
        let spare = 32 - count;
        Some(self.read(count)?.wrapping_shl(spare).cast_signed().wrapping_shr(spare))
    }

    /// The number of zeros before the next one.
    #[inline(always)]
    pub fn unary(&mut self) -> Option<u32> {
        let start = self.position;
        loop {
            let zeros = self.peek()?.leading_zeros().min(Self::PEEKED);
            self.position += zeros as usize;
            if zeros < Self::PEEKED {
                self.position += 1;
                return u32::try_from(self.position - 1 - start).ok();
            }
        }
    }

    pub fn plain(&mut self, bits: u32, lane: usize, rows: &mut [Row]) -> Option<()> {
        rows.iter_mut().try_for_each(|row| self.signed(bits).map(|value| row[lane] = fold(value)))
    }

    /// `N` codes nearly always lie within one look, so there is no branch to mispredict.
    pub fn rice<const N: usize>(
        &mut self,
        parameter: u32,
        lane: usize,
        rows: &mut [Row],
    ) -> Option<()> {
        let (mut input, lane) = (*self, lane % LANES);
        // Not for vectors, but for the instructions on bits that come with them.
        *self = vectorised(
            #[inline(always)]
            move || {
                let (groups, rest) = rows.as_chunks_mut::<N>();
                let mut window = input.window()?;
                for group in groups {
                    window.fill(input.bytes)?;
                    let (mut bits, mut used) = (window.bits, 0);
                    for row in &mut *group {
                        let zeros = bits.leading_zeros();
                        // The one that ends the zeros comes with the low bits, and counts as a zero.
                        let low = (bits.wrapping_shl(zeros) >> (63 - parameter)) as u32;
                        row[lane] = low.wrapping_add(zeros.wrapping_sub(1) << parameter) as i32;
                        bits = bits.wrapping_shl(parameter + 1).wrapping_shl(zeros);
                        used += zeros + parameter + 1;
                    }
                    if used <= window.count {
                        (window.bits, window.count) = (bits, window.count - used);
                    } else {
                        input.position = window.position();
                        input.position = input.after_rice(parameter, lane, group)?;
                        window = input.window()?;
                    }
                }
                input.position = window.position();
                input.position = input.after_rice(parameter, lane, rest)?;
                Some(input)
            },
        )?;
        Some(())
    }

    /// Reads codes one by one, and gives the position after them.
    #[cold]
    fn after_rice(mut self, parameter: u32, lane: usize, rows: &mut [Row]) -> Option<usize> {
        for row in rows {
            row[lane] = (self.unary()? << parameter | self.read(parameter)?) as i32;
        }
        Some(self.position)
    }
}

/// The next bits in a register. Unlike a look at a position, filling it need not wait for a load.
struct Window {
    bits: u64,
    /// So many are real. Those after them are the input's too, or zeros.
    count: u32,
    /// The byte after the real bits.
    end: usize,
}

impl Window {
    /// To at least 56 bits.
    #[inline(always)]
    fn fill(&mut self, bytes: &[u8]) -> Option<()> {
        let next = bytes.get(self.end..self.end + 8)?.try_into().ok()?;
        self.bits |= u64::from_be_bytes(next) >> self.count;
        self.end += (63 - self.count) as usize / 8;
        self.count |= 56;
        Some(())
    }

    fn position(&self) -> usize {
        8 * self.end - self.count as usize
    }
}

/// From 0, −1, 1, −2, 2 to 0, 1, 2, 3, 4, as Rice's code has them.
pub fn fold(value: i32) -> i32 {
    value << 1 ^ value >> 31
}

#[inline(always)]
pub fn unfold(folded: i32) -> i32 {
    (folded.cast_unsigned() >> 1).cast_signed() ^ -(folded & 1)
}
