//! Numbers names in the order in which they appear.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use lp_model::Names;

use crate::text::did_you_mean;

/// A name's stem, and its last eight bytes.
type Key = (u64, u64);

/// No UTF-8 text holds this byte, so a stem that starts with it is a hash and not the text itself.
const HASHED: u64 = 0xff << 56;

/// Reading spends most of its time here. A name of up to 16 bytes is packed whole into its key,
/// so that finding it touches no text. Names must hold no zero byte.
#[derive(Default)]
pub(crate) struct NameTable {
    names: Names,
    slots: HashTable<(Key, usize)>,
    hasher: RandomState,
}

impl NameTable {
    #[inline]
    fn key(&self, name: &str) -> Key {
        let pack = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        match name.as_bytes().split_last_chunk() {
            None => (0, pack(name.as_bytes())),
            Some((stem, &ending)) if stem.len() <= 8 => (pack(stem), u64::from_be_bytes(ending)),
            Some((stem, &ending)) => {
                (self.hasher.hash_one(stem) | HASHED, u64::from_be_bytes(ending))
            }
        }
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
        let rehash = |slot: &(Key, usize)| hash(&self.hasher, slot.0);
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

    pub fn len(&self) -> usize {
        self.names.len()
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
fn hash(hasher: &RandomState, (stem, ending): Key) -> u64 {
    let counter = (ending >> 8 & 0xf) * 10 + (ending & 0xf);
    hasher.hash_one((stem, ending & !0x0f0f)).wrapping_add(counter << 57 | counter)
}

#[inline]
fn holds(names: &Names, key: Key, name: &str) -> impl Fn(&(Key, usize)) -> bool {
    move |&(stored, index)| stored == key && (key.0 < HASHED || names.get(index) == Some(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_in_one_byte_or_in_length_stay_apart() {
        let with_b = |length, at| (0..length).map(|i| if i == at { 'b' } else { 'a' }).collect();
        let names: Vec<String> =
            (1..30).flat_map(|length| (0..=length).map(move |at| with_b(length, at))).collect();
        let table: NameTable = names.iter().map(String::as_str).collect();
        for (index, name) in names.iter().enumerate() {
            assert_eq!((table.find(name), table.name(index)), (Some(index), name.as_str()));
        }
        assert_eq!(table.find("c"), None);
    }
}
