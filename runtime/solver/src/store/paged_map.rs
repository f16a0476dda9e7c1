//! A persistent map for keys that are handed out consecutively.
//!
//! Neighbouring keys share a page, and neighbouring pages a directory. So the hash map is small and
//! shallow, a change copies little, and a walk over neighbours stays in the cache. The first directory
//! stands outside the hash map, and is all that a puzzle's variables need.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use smallvec::SmallVec;

use super::Map;

const PAGE: usize = 16;
const DIRECTORY: usize = 32;

type Page<V> = [Option<V>; PAGE];

/// It is only as long as its last page needs.
type Directory<V> = SmallVec<[Option<Rc<Page<V>>>; 4]>;

#[derive(Clone)]
pub(super) struct PagedMap<K, V> {
    first: Rc<Directory<V>>,
    others: Map<u32, Rc<Directory<V>>>,
    len: usize,
    key: PhantomData<K>,
}

/// The directory of a key, its page in that, and its place there.
#[inline(always)]
fn locate(key: impl Into<u32>) -> (u32, usize, usize) {
    let number = key.into() as usize;
    let page = number / PAGE;
    ((page / DIRECTORY) as u32, page % DIRECTORY, number % PAGE)
}

impl<K: Copy + Into<u32>, V: Clone> PagedMap<K, V> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        let (directory, page, place) = locate(*key);
        let pages = if directory == 0 {
            &self.first
        } else {
            self.other(directory)?
        };
        pages.get(page)?.as_ref()?[place].as_ref()
    }

    #[inline(never)]
    fn other(&self, directory: u32) -> Option<&Rc<Directory<V>>> {
        self.others.get(&directory)
    }

    /// Gives the old value, if there was one.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let old = self.slot(key).replace(value);
        self.len += usize::from(old.is_none());
        old
    }

    pub fn remove(&mut self, key: &K) {
        if self.get(key).is_none() {
            return;
        }
        *self.slot(*key) = None;
        self.len -= 1;
        let (directory, page, _) = locate(*key);
        let pages = self.directory_mut(directory);
        let is_empty = |page: &mut Rc<Page<V>>| page.iter().all(Option::is_none);
        if pages[page].take_if(is_empty).is_some() && pages.iter().all(Option::is_none) {
            self.others.remove(&directory);
        }
    }

    #[inline]
    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.len += usize::from(self.get(&key).is_none());
        self.slot(key).get_or_insert_default()
    }

    #[inline(always)]
    fn directory_mut(&mut self, directory: u32) -> &mut Directory<V> {
        Rc::make_mut(if directory == 0 {
            &mut self.first
        } else {
            self.other_mut(directory)
        })
    }

    #[inline(never)]
    fn other_mut(&mut self, directory: u32) -> &mut Rc<Directory<V>> {
        if !self.others.contains_key(&directory) {
            self.others.insert(directory, Rc::default());
        }
        &mut self.others[&directory]
    }

    #[inline]
    fn slot(&mut self, key: K) -> &mut Option<V> {
        let (directory, page, place) = locate(key);
        let pages = self.directory_mut(directory);
        if pages.len() <= page {
            pages.resize(page + 1, None);
        }
        &mut Rc::make_mut(pages[page].get_or_insert_default())[place]
    }
}

impl<K, V> Default for PagedMap<K, V> {
    fn default() -> Self {
        PagedMap {
            first: Rc::default(),
            others: Map::default(),
            len: 0,
            key: PhantomData,
        }
    }
}

impl<K: Copy + Into<u32>, V: Clone> Index<&K> for PagedMap<K, V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Copy + Into<u32>, V: Clone> IndexMut<&K> for PagedMap<K, V> {
    #[inline]
    fn index_mut(&mut self, key: &K) -> &mut V {
        self.slot(*key).as_mut().expect("the key is in the map")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn every_version_keeps_its_own_entries() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut map, mut plain) = (PagedMap::<u32, u32>::default(), BTreeMap::new());
        let mut versions = Vec::new();
        for step in 0..600 {
            let key = rng.u32(..10) * rng.u32(..10) * rng.u32(1..3).pow(4);
            if rng.bool() {
                assert_eq!(map.insert(key, step), plain.insert(key, step));
            } else {
                map.remove(&key);
                plain.remove(&key);
            }
            versions.push((map.clone(), plain.clone()));
        }
        for (map, plain) in versions {
            assert_eq!(map.len(), plain.len());
            assert!((0..1600).all(|key| map.get(&key) == plain.get(&key)));
        }
    }
}
