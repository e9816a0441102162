use ledrig_trace::{
    Batch, Edge, EdgeFinder, EdgeSource, Flow, Level, OpenOptions, ReadAhead, Recording,
};

use crate::support::MHZ_24;

#[test]
fn any_sample_size_in_any_blocks_gives_the_edges_of_a_plain_search() {
    let mut random = fastrand::Rng::with_seed(3);
    for unit in [1, 2, 3, 4, 5, 8, 70] {
        let channels: Vec<_> = (0..unit * 8).filter(|_| random.u8(..4) > 0).collect();
        let mut data: Vec<_> = (0..unit).map(|_| random.u8(..)).collect();
        for index in 0..unit * 2_000 {
            data.push(if random.u8(..9) == 0 {
                random.u8(..)
            } else {
                data[index]
            });
        }
        let level = |sample: usize, bit: usize| {
            Level::from(data[sample * unit + bit / 8] >> (bit % 8) & 1 == 1)
        };
        let mut expected = Vec::new();
        for sample in 1..=2_000 {
            for (lane, &bit) in (0..).zip(&channels) {
                if level(sample, bit) != level(sample - 1, bit) {
                    let at = MHZ_24.time_of(sample as u64);
                    expected.push(Edge {
                        at,
                        lane,
                        level: level(sample, bit),
                    });
                }
            }
        }
        let initial: Vec<_> = channels.iter().map(|&bit| level(0, bit)).collect();

        for longest in [1, 7, 500, data.len()] {
            let mut finder = EdgeFinder::new(MHZ_24, unit, channels.iter().copied());
            let (mut edges, mut rest) = (Vec::new(), &data[..]);
            while !rest.is_empty() {
                let count = random.usize(..=longest).min(rest.len());
                finder.push(rest.split_off(..count).unwrap(), &mut edges);
            }
            assert!(
                edges == expected,
                "{unit} bytes a sample, {longest} a block"
            );
            assert_eq!(finder.initial(), Some(&initial[..]));
            assert_eq!(
                (finder.samples(), finder.end()),
                (2_001, MHZ_24.time_of(2_001))
            );
        }
    }
}

#[test]
fn up_to_32_lanes_of_samples_start_as_one_step_for_each_time() {
    let mut random = fastrand::Rng::with_seed(4);
    let file = tempfile::NamedTempFile::with_suffix(".bin").unwrap();
    for channels in [3, 8, 13, 24, 32, 33] {
        let unit = usize::from(channels).div_ceil(8);
        let mut data = vec![0; unit];
        for index in 0..unit * 100_000 {
            data.push(data[index] ^ (random.u8(..) * u8::from(random.u8(..4) == 0)));
        }
        std::fs::write(&file, data).unwrap();
        let options = OpenOptions {
            sample_rate: Some(MHZ_24),
            channels: Some(channels),
        };
        let open = || ledrig_trace::open(&file, &options).unwrap();
        let expected = Recording::collect(open()).unwrap();

        let (mut source, mut batch, mut edges) =
            (ReadAhead::new(open()), Batch::default(), Vec::new());
        let mut flow = Flow::More;
        while flow == Flow::More {
            flow = source.read_batch(&mut batch).unwrap();
            edges.extend(batch.edges());
            match &batch {
                Batch::Steps(steps) => {
                    assert!(steps.is_sorted_by(|a, b| a.at < b.at));
                    assert!(steps.iter().all(|step| step.rises | step.falls != 0));
                }
                // These lanes are out of step.
                Batch::Edges(some) => assert!(channels == 33 || edges.len() > some.len()),
            }
        }
        assert!(edges == expected.edges, "{channels} channels");
        assert_eq!(flow, Flow::End(expected.end));
    }
}

#[test]
fn steps_go_on_only_while_the_same_lanes_rise_together() {
    let file = tempfile::NamedTempFile::with_suffix(".bin").unwrap();
    for (samples, are_together) in [([0, 7, 5, 0], true), ([1, 3, 6, 4], false)] {
        std::fs::write(&file, samples.repeat(50_000)).unwrap();
        let options = OpenOptions {
            sample_rate: Some(MHZ_24),
            channels: None,
        };
        let (mut source, mut batch) = (
            ledrig_trace::open(&file, &options).unwrap(),
            Batch::default(),
        );
        for _ in 0..3 {
            assert_eq!(source.read_batch(&mut batch).unwrap(), Flow::More);
        }
        assert_eq!(matches!(batch, Batch::Steps(_)), are_together);
    }
}
