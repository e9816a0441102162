//! When a lane's latest bits began. Lanes that move together share these.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use ledrig_trace::Picoseconds;

const SMALL: usize = 256;

type Part = (Arc<Vec<Picoseconds>>, Range<usize>);

/// A time is addressed by its age, which is 1 for the latest.
#[derive(Default)]
pub(super) struct Times {
    parts: VecDeque<Part>,
    len: usize,
}

impl Times {
    pub(super) fn push(&mut self, (times, range): Part) {
        self.len += range.len();
        // A part for every few bits would take more memory than their times.
        if let Some((last, own)) = self.parts.back_mut()
            && own.end == last.len()
            && own.end + range.len() <= SMALL
            && let Some(last) = Arc::get_mut(last)
        {
            last.extend(&times[range]);
            own.end = last.len();
        } else {
            self.parts.push_back((times, range));
        }
    }

    /// Forgets all but so many.
    pub(super) fn keep(&mut self, most: usize) {
        while let Some((_, range)) = self.parts.front_mut().filter(|_| self.len > most) {
            let old = range.len().min(self.len - most);
            (range.start, self.len) = (range.start + old, self.len - old);
            self.parts
                .pop_front_if(|(_, range)| range.start == range.end);
        }
    }

    pub(super) fn get(&self, age: usize) -> Option<Picoseconds> {
        let (part, index) = self.find(age)?;
        Some(self.parts[part].0[index])
    }

    /// The oldest must come first.
    pub(super) fn remove(&mut self, ages: impl Iterator<Item = usize>) {
        for age in ages {
            if let Some((part, index)) = self.find(age) {
                let (times, range) = self.parts[part].clone();
                self.parts[part].1.end = index;
                self.parts.insert(part + 1, (times, index + 1..range.end));
                self.len -= 1;
            }
        }
    }

    fn find(&self, age: usize) -> Option<(usize, usize)> {
        let mut age = Some(age).filter(|age| (1..=self.len).contains(age))?;
        self.parts
            .iter()
            .enumerate()
            .rev()
            .find_map(|(part, (_, range))| {
                let found = (age <= range.len()).then(|| (part, range.end - age));
                age = age.saturating_sub(range.len());
                found
            })
    }
}
