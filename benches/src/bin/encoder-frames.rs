//! Encodes one frame of each workload on each tuned path, or on the one named, and names each, for
//! `ci/bench-gate`.

use ledrig_benches::Workload;
use ledrig_encode::kernel::Path;

/// The instructions in each call of this function are counted.
#[inline(never)]
fn counted_frame(workload: &mut Workload, path: Path) {
    workload.frame(path);
}

/// Its name also marks the end of that call in qemu's log.
#[inline(never)]
fn frame_counted(workload: &Workload, path: Path) {
    println!("{}/{}/{}", workload.group, workload.name, path.name());
}

fn main() {
    let only = std::env::args().nth(1);
    let is_wanted = |path: &Path| {
        only.as_ref()
            .map_or(*path != Path::REFERENCE, |name| name == path.name())
    };
    for mut workload in Workload::all() {
        for path in Path::all().filter(is_wanted) {
            counted_frame(&mut workload, path);
            frame_counted(&workload, path);
        }
    }
}
