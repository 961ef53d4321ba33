//! The slot with the greatest merit, found without reading the slots that have not changed.

const BLOCK: usize = 32;
/// As the greatest merit of a block: it has changed.
const UNKNOWN: f64 = f64::INFINITY;

#[derive(Default)]
pub struct Merits {
    by_slot: Vec<f64>,
    by_block: Vec<f64>,
}

impl Merits {
    /// Makes it this many slots, with no merit.
    pub fn reset(&mut self, slots: usize) {
        self.by_slot.clear();
        self.by_block.clear();
        self.grow(slots);
    }

    /// Makes room for this many slots.
    pub fn grow(&mut self, slots: usize) {
        let blocks = slots.div_ceil(BLOCK).max(self.by_block.len());
        self.by_slot.resize(blocks * BLOCK, 0.0);
        self.by_block.resize(blocks, 0.0);
    }

    #[inline]
    pub fn set(&mut self, slot: u32, merit: f64) {
        if std::mem::replace(&mut self.by_slot[slot as usize], merit) != merit {
            self.by_block[slot as usize / BLOCK] = UNKNOWN;
        }
    }

    /// None if no slot has any.
    pub fn greatest(&mut self, steps: &mut usize) -> Option<usize> {
        let (mut best, mut greatest) = (None, 0.0);
        for (block, most) in self.by_block.iter_mut().enumerate() {
            if *most > greatest {
                if *most == UNKNOWN {
                    let merits = &self.by_slot[block * BLOCK..][..BLOCK];
                    *most = merits.iter().fold(0.0, |most, &merit| if merit > most { merit } else { most });
                    *steps += BLOCK / 2;
                }
                if *most > greatest {
                    (best, greatest) = (Some(block * BLOCK), *most);
                }
            }
        }
        *steps += self.by_block.len() + BLOCK;
        (best?..).find(|&slot| self.by_slot[slot] == greatest)
    }
}
