use super::Pace;

/// The children of least guide among those of one level.
pub(super) struct Shortlist {
    width: usize,
    /// A guide's bits above a step: guides are not negative, so the numbers order as the children do.
    keys: Vec<u128>,
    /// No key from this one on can be among the best.
    bar: u128,
    ever_cut: bool,
}

const NO_BAR: u128 = (f64::INFINITY.to_bits() as u128 + 1) << 64;

impl Shortlist {
    pub(super) fn new() -> Self {
        Self { width: 0, keys: Vec::new(), bar: NO_BAR, ever_cut: false }
    }

    /// Starts a level.
    pub(super) fn open(&mut self, width: usize) {
        (self.width, self.bar) = (width.max(1), NO_BAR);
        self.keys.clear();
    }

    /// A child with a greater guide need not be offered.
    #[inline(always)]
    pub(super) fn bar(&self) -> f64 {
        f64::from_bits((self.bar.min(NO_BAR - 1) >> 64) as u64)
    }

    /// Whether a child was ever dropped for lack of room.
    pub(super) fn ever_cut(&self) -> bool {
        self.ever_cut
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, guide: f64, step: u32) {
        let key = u128::from(guide.to_bits()) << 64 | u128::from(step);
        if key < self.bar {
            self.keys.push(key);
            if self.keys.len() >= 2 * self.width {
                self.cut();
            }
        }
    }

    #[inline(never)]
    fn cut(&mut self) {
        self.bar = *self.keys.select_nth_unstable(self.width).1;
        self.keys.truncate(self.width);
        self.ever_cut = true;
    }

    /// The survivors' steps, best first.
    pub(super) fn close(&mut self, pace: &mut Pace) -> Option<Vec<u32>> {
        if self.keys.len() > self.width {
            self.cut();
        }
        sort(&mut self.keys, pace)?;
        Some(self.keys.iter().map(|&key| key as u32).collect())
    }
}

/// Sorts in pieces, since sorting a wide beam at once would overrun the limit.
fn sort(keys: &mut [u128], pace: &mut Pace) -> Option<()> {
    const PIECE: usize = 8192;
    pace.spend(keys.len() * 16)?;
    if keys.len() <= PIECE {
        keys.sort_unstable();
        return Some(());
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    sort(low, pace)?;
    sort(high, pace)
}
