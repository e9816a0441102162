//! Queues bursts of bits until enough are in sight to say which make up a frame.

use std::collections::VecDeque;

use ledrig_trace::Picoseconds;

use super::boundary::Outlook;
use super::habit::History;
use super::store::Store;
use super::stream::{Event, Extent, Frame};
use crate::onewire::bits::{self, Burst, Reading};
use crate::onewire::rules::Rules;

/// With no stated length, and with one.
const RESETS_AHEAD: [usize; 2] = [12, 3];
const MOST_BURSTS: usize = 4096;

#[derive(Default)]
pub(crate) struct Framer {
    store: Store,
    queue: VecDeque<Burst>,
    queued_bits: u64,
    queued_resets: usize,
    history: History,
    /// The idle time before the first burst, until a frame has ended.
    lead: Option<Picoseconds>,
    /// The first burst is several that have been joined.
    is_joined: bool,
    /// The store has a bit before the first burst, whose mark had begun before the capture.
    has_cut_start: bool,
    /// The only frame has a bit whose mark was cut.
    has_cut_bit: bool,
    /// No more bursts will come before the next `Begin`.
    finished: bool,
}

impl Framer {
    pub(crate) fn take(&mut self, event: bits::Event, rules: &Rules, out: &mut impl FnMut(Event)) {
        match event {
            bits::Event::Begin(idle, cut_bit) => {
                self.has_cut_start = cut_bit.is_some();
                cut_bit.inspect(|&bit| self.store.push(bit, Picoseconds::ZERO));
                (self.lead, self.finished) = (Some(idle), false);
                return;
            }
            bits::Event::Reading(reading) => {
                self.keep(&reading, rules);
                return out(Event::Reading(reading));
            }
            bits::Event::Burst(burst) => self.push(burst, rules),
            bits::Event::End(cut_bit) => {
                self.finished = true;
                // If the stream ends in a mark, a pause before that mark ends no frame.
                if let Some(last) = self.queue.back_mut() {
                    last.gap.open |= !last.ends_in_reset(rules);
                }
                self.keep_cut_bits(cut_bit, rules);
            }
        }
        while self.sees_enough(rules) {
            let bursts = self.bursts_in_frame(rules);
            let Some(span) = self.join(bursts, rules, out) else {
                break;
            };
            self.end_frame(span, rules, out);
        }
    }

    fn keep(&mut self, reading: &Reading, rules: &Rules) {
        match reading {
            Reading::Run(run) => self.store.extend(run, most_times(rules)),
            Reading::Dropped(numbers) => self.store.remove(numbers),
            Reading::Stretched(..) | Reading::Flaw(..) => {}
        }
    }

    /// A triggered capture may start in the first mark of its only frame, or stop in the last.
    /// Those bits are kept if the frame is then whole pixels.
    fn keep_cut_bits(&mut self, last_bit: Option<bool>, rules: &Rules) {
        let added = u64::from(self.has_cut_start) + u64::from(last_bit.is_some());
        let mut inner = self
            .queue
            .iter()
            .rev()
            .skip(usize::from(last_bit.is_none()));
        let is_only_frame = self.lead.is_some() && !inner.any(|burst| burst.ends_in_reset(rules));
        let is_whole = rules.is_proper_length(self.queued_bits + added);
        if added == 0 || self.queue.is_empty() || !is_only_frame || !is_whole {
            return;
        }
        let last = self.queue.len() - 1;
        let end = self.queue[last].gap.at;
        last_bit.inspect(|&bit| self.store.push(bit, end));
        self.queue[last].bits += u64::from(last_bit.is_some());
        self.queue[0].first_bit -= u64::from(self.has_cut_start);
        self.queue[0].bits += u64::from(self.has_cut_start);
        (self.queued_bits, self.has_cut_bit) = (self.queued_bits + added, true);
    }

    fn push(&mut self, mut burst: Burst, rules: &Rules) {
        if burst.bits == 0 {
            // It held nothing but strays, so the space before it goes on.
            let end = burst.gap.at + burst.gap.width;
            let Some(mut last) = self.queue.pop_back() else {
                self.lead = self.lead.map(|lead| lead + (end - burst.start));
                return;
            };
            self.forget(&last, rules);
            (last.gap.width, last.gap.open) = (end - last.gap.at, burst.gap.open);
            burst = last;
        }
        self.queued_bits += burst.bits;
        self.queued_resets += usize::from(burst.ends_in_reset(rules));
        self.queue.push_back(burst);
    }

    fn forget(&mut self, burst: &Burst, rules: &Rules) {
        self.queued_bits -= burst.bits;
        self.queued_resets -= usize::from(burst.ends_in_reset(rules));
    }

    /// Makes one burst of the first few, and gives it unless bursts still to come may belong to it.
    fn join(&mut self, bursts: usize, rules: &Rules, out: &mut impl FnMut(Event)) -> Option<Burst> {
        for _ in 1..bursts {
            let head = self.queue.pop_front()?;
            self.queued_resets -= usize::from(head.ends_in_reset(rules));
            let next = &mut self.queue[0];
            (next.start, next.first_bit) = (head.start, head.first_bit);
            next.bits += head.bits;
            self.is_joined = true;
            out(Event::Pause(head));
        }
        let head = *self.queue.front()?;
        let has_ended = head.ends_in_reset(rules) || head.gap.open || head.bits > rules.most_bits();
        (has_ended || self.queue.len() > 1).then_some(head)
    }

    fn end_frame(&mut self, head: Burst, rules: &Rules, out: &mut impl FnMut(Event)) {
        let whole = self.starts_whole(rules);
        let endless = head.bits > rules.most_bits();
        out(Event::Frame(Frame {
            span: head,
            starts_whole: whole,
            extent: match head.bits {
                _ if endless => Extent::Endless,
                bits if Some(bits) == rules.stated_bits && whole => Extent::Complete,
                _ if !whole || (head.gap.open && !head.ends_in_reset(rules)) => Extent::Cut,
                ..8 => Extent::Scrap,
                _ => Extent::Complete,
            },
            has_cut_bit: self.queue.len() == 1 && std::mem::take(&mut self.has_cut_bit),
            store: &self.store,
        }));
        self.store.discard_before(head.first_bit + head.bits);
        self.has_cut_start = false;
        self.queue.pop_front();
        self.forget(&head, rules);
        self.lead = (head.gap.open || endless).then_some(Picoseconds::ZERO);
        self.history.sends_resets |= head.ends_in_reset(rules) && !head.gap.open;
        let is_joined = std::mem::take(&mut self.is_joined);
        if whole {
            self.history.add(&head, !is_joined);
        }
    }

    fn bursts_in_frame(&self, rules: &Rules) -> usize {
        let (first, starts_whole) = (&self.queue[0], self.starts_whole(rules));
        let is_usual = self.history.is_always(first.bits) && rules.is_proper_length(first.bits);
        if is_usual && first.ends_in_reset(rules) {
            return 1;
        }
        Outlook {
            bursts: &self.queue,
            habit: self.history.habit(&self.queue, starts_whole, rules),
            starts_whole,
            last_start: self.history.last_start,
            rules,
        }
        .bursts_in_frame()
    }

    /// Whether the first burst follows a reset, or has the stated length, or follows a pause and
    /// has the next one's.
    fn starts_whole(&self, rules: &Rules) -> bool {
        let (bits, next) = (self.queue[0].bits, self.queue.get(1));
        let is_frame = |lead| match rules.stated_bits {
            Some(stated) => bits == stated,
            None => lead > rules.pause && next.is_some_and(|next| next.bits == bits),
        };
        self.lead
            .is_none_or(|lead| lead >= rules.frame_end || is_frame(lead))
    }

    fn sees_enough(&self, rules: &Rules) -> bool {
        if self.queue.is_empty() {
            return false;
        }
        let length = rules.stated_bits.or(self.history.last_length());
        let frames_ahead = |frames| length.map(|bits| self.queued_bits > frames * bits);
        self.finished
            || self.queue.len() > MOST_BURSTS
            || self.queued_bits > rules.most_bits()
            || (self.queued_resets >= RESETS_AHEAD[usize::from(rules.stated_bits.is_some())]
                && frames_ahead(3).unwrap_or(true))
            || (self.queue.len() > 16 && frames_ahead(8).unwrap_or(false))
    }
}

/// Enough to place a fault by its bit in the frames in view of all but the longest strips.
fn most_times(rules: &Rules) -> usize {
    (5 * rules.stated_bits.unwrap_or(0)).clamp(60_000, 260_000) as usize
}
