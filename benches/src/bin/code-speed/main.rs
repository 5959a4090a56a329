//! Prints the tables of `docs/performance.md`: the generated code beside its peers.
//!
//! `cargo run --release -p atssv-benches [FILTER...]` runs the workloads whose `Group/workload` contains a filter.

mod algorithms;
mod arrays;
mod callgrind;
mod layouts;
mod linked;
mod meter;
mod workload;

use meter::Meter;
use std::process::ExitCode;
use std::time::Duration;
use workload::{Group, Workload};

const GROUPS: [Group; 10] = [
    arrays::VECTOR,
    arrays::inline::INLINE_VEC,
    arrays::ring::DEQUE,
    linked::LIST,
    linked::queue::QUEUE,
    linked::avl::AVL_MAP,
    linked::splay::SPLAY_MAP,
    algorithms::SLICES,
    algorithms::sorting::SORT,
    algorithms::kernels::KERNELS,
];
const SIZES: [usize; 2] = [1_000, 10_000];
const TARGET: f64 = 1.05;
const TIMED_RUNS: usize = 101;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.first().is_some_and(|first| first == callgrind::CHILD) {
        chosen(&arguments[1..]).iter().for_each(|(_, workload)| _ = SIZES.map(|size| run(workload, size)));
        return ExitCode::SUCCESS;
    }
    match report(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("code-speed: {error}");
            ExitCode::FAILURE
        }
    }
}

fn report(filters: &[String]) -> Result<(), Box<dyn std::error::Error>> {
    let chosen = chosen(filters);
    if cfg!(debug_assertions) {
        return Err("an unoptimised build says nothing about speed: pass --release to cargo".into());
    } else if chosen.is_empty() {
        return Err(format!("no workload matches {filters:?}; names look like `Vector/push`").into());
    }
    let counts = callgrind::count_instructions(filters, chosen.len() * 2 * SIZES.len())?;
    let mut heading = None;
    for ((group, workload), counts) in chosen.iter().zip(counts.chunks(2 * SIZES.len())) {
        if heading.replace((group.ours, group.peer)) != Some((group.ours, group.peer)) {
            let [small, large] = SIZES;
            println!("\n### {} against {}\n", group.ours, group.peer);
            println!("| workload | ratio at {small} | ratio at {large} | instructions | allocations | time |");
            println!("| --- | ---: | ---: | ---: | ---: | ---: |");
        }
        print_row(workload, counts);
    }
    if filters.is_empty() {
        print_layouts();
    }
    Ok(())
}

fn chosen(filters: &[String]) -> Vec<(&'static Group, &'static Workload)> {
    let all = GROUPS.iter().flat_map(|group| group.workloads.iter().map(move |workload| (group, workload)));
    all.filter(|(group, workload)| {
        let name = format!("{}/{}", group.ours, workload.name);
        filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
    })
    .collect()
}

/// Ours, and then the peer. They must compute the same thing.
fn run(workload: &Workload, size: usize) -> [Meter; 2] {
    let (mut ours, mut peer) = (Meter::default(), Meter::default());
    let digests = ((workload.ours)(&mut ours, size), (workload.peer)(&mut peer, size));
    assert_eq!(digests.0, digests.1, "the two sides of `{}` disagree at size {size}", workload.name);
    [ours, peer]
}

/// `counts` holds ours and the peer's for each size in turn.
fn print_row(workload: &Workload, counts: &[u64]) {
    let [small, large] = [0, 2].map(|at| counts[at] as f64 / counts[at + 1] as f64);
    let [small, large] = [small, large].map(|ratio| flagged(format!("{ratio:.2}"), ratio > TARGET));
    let meters = SIZES.map(|size| run(workload, size));
    let allocates_more = meters.iter().any(|[ours, peer]| ours.allocations > peer.allocations);
    let allocations = flagged(format!("{} / {}", meters[1][0].allocations, meters[1][1].allocations), allocates_more);
    let runs = Vec::from_iter((0..TIMED_RUNS).map(|_| run(workload, SIZES[1])));
    let fastest = |side: usize| runs.iter().map(|meters| meters[side].time).fold(Duration::MAX, Duration::min);
    let time = fastest(0).div_duration_f64(fastest(1));
    println!("| {} | {small} | {large} | {} / {} | {allocations} | {time:.2} |", workload.name, counts[2], counts[3]);
}

fn print_layouts() {
    println!("\n### Sizes in bytes\n\n| type | handle | `Option` of it | node |\n| --- | ---: | ---: | ---: |");
    for layout in layouts::layouts() {
        let [handle, optional, node] = [layout.handle, layout.optional_handle, layout.node].map(|sizes| match sizes {
            [0, 0] => String::new(),
            [ours, peer] => flagged(format!("{ours} / {peer}"), ours > peer),
        });
        println!("| `{}` | {handle} | {optional} | {node} |", layout.name);
    }
}

fn flagged(figure: String, is_loss: bool) -> String {
    if is_loss { format!("**{figure}**") } else { figure }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_workload_agrees_with_its_peer_and_allocates_no_more() {
        for (group, workload) in chosen(&[]) {
            let [ours, peer] = run(workload, SIZES[0]);
            let name = format!("{}/{} against {}", group.ours, workload.name, group.peer);
            assert!(ours.allocations <= peer.allocations, "{name}: {} > {}", ours.allocations, peer.allocations);
        }
    }

    #[test]
    fn handles_and_nodes_are_as_large_as_their_peers() {
        let layouts = layouts::layouts();
        assert!(layouts.iter().any(|layout| layout.node[0] > 0), "the allocator counts nothing");
        for layout in layouts {
            let sizes = |side: usize| [layout.handle, layout.optional_handle, layout.node].map(|sizes| sizes[side]);
            assert_eq!(sizes(0), sizes(1), "{}", layout.name);
        }
    }
}
