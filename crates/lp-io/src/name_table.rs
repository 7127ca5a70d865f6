//! Numbers names in the order in which they appear.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use lp_model::Names;

use crate::text::did_you_mean;

/// No UTF-8 text holds this byte, so a key that ends in it is no packed name.
const HASHED: u64 = 0xff << 56;

/// Reading spends most of its time here. A name of up to eight bytes is packed whole into its key,
/// so that finding it touches no text. Names must hold no zero byte.
#[derive(Default)]
pub(crate) struct NameTable {
    names: Names,
    slots: HashTable<(u64, usize)>,
    hasher: RandomState,
}

impl NameTable {
    #[inline]
    fn key(&self, name: &str) -> u64 {
        let pack = |start: u64, bytes: &[u8]| {
            bytes.iter().fold(start, |key, &byte| key << 8 | u64::from(byte))
        };
        if name.len() <= 8 {
            return pack(0, name.as_bytes());
        }
        let (stem, ending) = name.as_bytes().split_at(name.len() - 2);
        pack(self.hasher.hash_one(stem), ending) | HASHED
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<usize> {
        let key = self.key(name);
        let slot = self.slots.find(hash(&self.hasher, key), holds(&self.names, key, name));
        slot.map(|&(_, index)| index)
    }

    /// The number of a name, and whether the name is new.
    #[inline]
    pub fn insert(&mut self, name: &str) -> (usize, bool) {
        let (key, next) = (self.key(name), self.names.len());
        let rehash = |slot: &(u64, usize)| hash(&self.hasher, slot.0);
        match self.slots.entry(hash(&self.hasher, key), holds(&self.names, key, name), rehash) {
            Entry::Occupied(slot) => (slot.get().1, false),
            Entry::Vacant(slot) => {
                slot.insert((key, next));
                self.names.push(name);
                (next, true)
            }
        }
    }

    #[inline]
    pub fn name(&self, index: usize) -> &str {
        self.names.get(index).unwrap_or_default()
    }

    /// A clause that suggests the name nearest to `word`, or nothing.
    pub fn suggest(&self, word: &str) -> String {
        did_you_mean(word, (0..self.names.len()).map(|index| self.name(index)))
    }

    pub fn into_names(self) -> Names {
        self.names
    }
}

impl<'a> FromIterator<&'a str> for NameTable {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut table = Self::default();
        for name in names {
            table.insert(name);
        }
        table
    }
}

/// Names mostly end in a counter, and files mostly use neighbours together. So names that differ
/// only in their last two digits get neighbouring slots, which keeps a large table in the cache.
/// The table takes the slot from a hash's low bits, and tells neighbours apart by its top bits.
#[inline]
fn hash(hasher: &RandomState, key: u64) -> u64 {
    let counter = (key >> 8 & 0xf) * 10 + (key & 0xf);
    hasher.hash_one(key & !0x0f0f).wrapping_add(counter << 57 | counter)
}

#[inline]
fn holds(names: &Names, key: u64, name: &str) -> impl Fn(&(u64, usize)) -> bool {
    move |&(stored, index)| stored == key && (key < HASHED || names.get(index) == Some(name))
}
