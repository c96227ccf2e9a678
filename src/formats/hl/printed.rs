//! HL text in the making, which remembers the numbers that it has printed.

use crate::sheet::Number;

/// How many numbers are remembered. A loop's own stay until its outline comes, unless it is very long.
const SLOTS: usize = 512;
/// No number takes more bytes than this.
const LONGEST: usize = 32;

/// Where the text of a number stands, with the blank before it.
#[derive(Clone, Copy, Default)]
struct Slot {
    bits: u64,
    from: u32,
    /// This is 0 if the slot is empty.
    length: u32,
}

/// Text for which each number is worked out only once. Every vertex is printed four times, and most radii more often.
pub(super) struct Printed {
    pub text: Vec<u8>,
    slots: [Slot; SLOTS],
}

impl Printed {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: Vec::with_capacity(bytes), slots: [Slot::default(); SLOTS] }
    }

    /// Appends a blank and a number.
    #[inline(always)]
    pub fn number(&mut self, number: Number) {
        /// 2⁶⁴ over the golden ratio, by which every bit of a number stirs the top ones.
        const STIR: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = number.0.to_bits();
        let place = (bits.wrapping_mul(STIR) >> (u64::BITS - SLOTS.ilog2())) as usize;
        let slot = self.slots[place];
        if slot.bits == bits && slot.length > 0 {
            self.repeat(slot.from as usize, slot.length as usize);
        } else {
            self.slots[place] = self.print(number);
        }
    }

    /// Appends a blank and a number that is not remembered.
    #[inline(never)]
    fn print(&mut self, number: Number) -> Slot {
        let from = self.text.len();
        self.text.push(b' ');
        number.write(&mut self.text);
        Slot { bits: number.0.to_bits(), from: from as u32, length: (self.text.len() - from) as u32 }
    }

    /// Appends some of the text again.
    #[inline]
    fn repeat(&mut self, from: usize, length: usize) {
        let end = self.text.len() + length;
        // A copy of a fixed size is two instructions and no call, so too much is copied and then cut off.
        match self.text[from..].first_chunk::<LONGEST>().copied() {
            Some(chunk) => self.text.extend_from_slice(&chunk),
            None => self.text.extend_from_within(from..),
        }
        self.text.truncate(end);
    }
}
