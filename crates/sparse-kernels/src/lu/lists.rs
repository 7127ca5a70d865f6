//! Many short lists in one allocation.

/// One nonzero of a row or column, in 12 bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub index: u32,
    pub value: f64,
}

impl Entry {
    #[inline]
    pub fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Span {
    start: usize,
    length: u32,
    room: u32,
}

/// Lists that can grow: one that runs out of room moves to the end.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        Self { spans: Vec::with_capacity(lists), items: Vec::with_capacity(items) }
    }

    /// Empty lists with the given room.
    pub fn with_room(rooms: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let spans = rooms.map(|room| {
            end += room as usize;
            Span { start: end - room as usize, length: 0, room }
        });
        Self { spans: spans.collect(), items: vec![T::default(); end] }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The length of the storage, including the gaps between lists.
    pub fn size(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn list(&self, list: usize) -> &[T] {
        let Span { start, length, .. } = self.spans[list];
        &self.items[start..start + length as usize]
    }

    #[inline]
    pub fn list_mut(&mut self, list: usize) -> &mut [T] {
        let Span { start, length, .. } = self.spans[list];
        &mut self.items[start..start + length as usize]
    }

    #[inline]
    pub fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(items);
        let length = (self.items.len() - start) as u32;
        self.spans.push(Span { start, length, room: length });
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.spans[list].length == self.spans[list].room {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.items[span.start + span.length as usize] = item;
        span.length += 1;
    }

    #[cold]
    fn grow(&mut self, list: usize) {
        let Span { start, length, .. } = self.spans[list];
        let moved = Span { start: self.items.len(), length, room: length.saturating_mul(2) + 2 };
        self.items.extend_from_within(start..start + length as usize);
        self.items.resize(moved.start + moved.room as usize, T::default());
        self.spans[list] = moved;
    }

    #[inline]
    pub fn truncate(&mut self, list: usize, length: usize) {
        self.spans[list].length = self.spans[list].length.min(length as u32);
    }

    #[inline]
    pub fn swap_remove(&mut self, list: usize, place: usize) -> T {
        let items = self.list_mut(list);
        let removed = items[place];
        items[place] = items[items.len() - 1];
        self.spans[list].length -= 1;
        removed
    }

    /// Keeps the items for which `keep`, which may change them, says `true`.
    #[inline]
    pub fn retain(&mut self, list: usize, mut keep: impl FnMut(&mut T) -> bool) {
        let items = self.list_mut(list);
        let mut kept = 0;
        for place in 0..items.len() {
            let mut item = items[place];
            let stays = keep(&mut item);
            items[kept] = item;
            kept += usize::from(stays);
        }
        self.truncate(list, kept);
    }
}

impl Lists<Entry> {
    /// The transpose of a square matrix.
    pub fn transpose(&self) -> Self {
        let mut counts = vec![0; self.count()];
        for list in 0..self.count() {
            self.list(list).iter().for_each(|entry| counts[entry.index()] += 1);
        }
        let mut transpose = Self::with_room(counts.into_iter());
        for list in 0..self.count() {
            for entry in self.list(list) {
                transpose.push(entry.index(), Entry::new(list, entry.value));
            }
        }
        transpose
    }
}
