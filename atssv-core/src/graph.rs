//! Strongly connected components, without recursion.

/// The components of a graph given by its edges, each after those that it reaches, and otherwise in `order`.
pub fn components(edges: &[Vec<usize>], order: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    let (mut found, mut open, mut low) = (Vec::new(), Vec::new(), vec![0; edges.len()]);
    for start in order {
        // Each frame has a node, its height among the open nodes, and how many of its edges have been followed.
        let mut frames: Vec<(usize, usize, usize)> = Vec::new();
        let mut entering = Some(start).filter(|&node| low[node] == 0);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                frames.push((node, open.len(), 0));
            }
            let Some((node, height, followed)) = frames.last_mut() else { break };
            match edges[*node].get(*followed) {
                Some(&next) if low[next] == 0 => entering = Some(next),
                Some(&next) => {
                    low[*node] = low[*node].min(low[next]);
                    *followed += 1;
                }
                None => {
                    if low[*node] == *height {
                        let mut component = open.split_off(*height - 1);
                        component.iter().for_each(|&member| low[member] = DONE);
                        component.sort_unstable();
                        found.push(component);
                    }
                    frames.pop();
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn cycles_are_grouped_and_follow_what_they_reach() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![], vec![4, 0]];
        assert_eq!(super::components(&edges, 0..5), [vec![3], vec![1, 2], vec![0], vec![4]]);
    }
}
