//! Chooses the set of nodes with the greatest gain, where a link from a chosen node to another has a cost.
//! That is a minimum cut, found by augmenting along shortest paths.

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    next: u32,
    capacity: f32,
}

const NONE: u32 = u32::MAX;

/// A breadth-first search: the nodes in order, and the link by which it came to each.
struct Tree {
    reached: Vec<usize>,
    arrival: Vec<u32>,
}

#[derive(Default)]
pub struct Network {
    /// What choosing each node gains. May be negative.
    pub gains: Vec<f32>,
    first_links: Vec<u32>,
    /// In pairs of opposite links.
    links: Vec<Link>,
}

impl Network {
    pub fn add_node(&mut self, gain: f32) -> usize {
        self.gains.push(gain);
        self.first_links.push(NONE);
        self.gains.len() - 1
    }

    /// Choosing only `a` costs `only_a`, and choosing only `b` costs `only_b`.
    pub fn link(&mut self, a: usize, b: usize, only_a: f32, only_b: f32) {
        for (from, to, capacity) in [(a, b, only_a), (b, a, only_b)] {
            let next = std::mem::replace(&mut self.first_links[from], self.links.len() as u32);
            self.links.push(Link { to: to as u32, next, capacity });
        }
    }

    /// The smallest of the best sets and its gain, unless that is below `least`. `effort` falls by the steps taken.
    pub fn solve(mut self, least: f32, effort: &mut isize) -> Option<(Vec<bool>, f32)> {
        let mut chosen = vec![false; self.gains.len()];
        let mut tree = Tree { arrival: vec![NONE; self.gains.len()], reached: Vec::new() };
        let mut sources: Vec<usize> = (0..self.gains.len()).filter(|&node| self.gains[node] > 0.0).collect();
        sources.sort_by(|&a, &b| self.gains[b].total_cmp(&self.gains[a]));
        let mut gain: f64 = sources.iter().map(|&source| f64::from(self.gains[source])).sum();
        for source in sources {
            while self.gains[source] > 0.0 && !chosen[source] && gain >= least.into() {
                let before = self.gains[source];
                if !self.drain(source, &chosen, &mut tree) {
                    // No cost can be reached from here, now or later.
                    tree.reached.iter().for_each(|&node| chosen[node] = true);
                }
                gain -= f64::from(before - self.gains[source]);
                *effort -= tree.reached.len() as isize;
                tree.reached.drain(..).for_each(|node| tree.arrival[node] = NONE);
            }
        }
        (gain >= least.into()).then_some((chosen, gain as f32))
    }

    /// Sends the gain of `source` to the nearest costs, as far as one search serves. Returns whether it found any.
    fn drain(&mut self, source: usize, chosen: &[bool], tree: &mut Tree) -> bool {
        tree.reached.push(source);
        let (mut visited, mut open, mut blocked) = (0, 0, 0);
        while let Some(&node) = tree.reached.get(visited) {
            visited += 1;
            let mut index = self.first_links[node];
            while let Some(&link) = self.links.get(index as usize) {
                let to = link.to as usize;
                if link.capacity > 0.0 && tree.arrival[to] == NONE && to != source && !chosen[to] {
                    tree.arrival[to] = index;
                    tree.reached.push(to);
                    if self.gains[to] < 0.0 {
                        *if self.augment(source, to, &tree.arrival) { &mut open } else { &mut blocked } += 1;
                        if self.gains[source] <= 0.0 || blocked > 4 * open {
                            return true;
                        }
                    }
                }
                index = link.next;
            }
        }
        open > 0
    }

    /// Returns whether the path was still open.
    fn augment(&mut self, source: usize, sink: usize, arrival: &[u32]) -> bool {
        let (mut flow, mut node) = (self.gains[source].min(-self.gains[sink]), sink);
        while node != source && flow > 0.0 {
            flow = flow.min(self.links[arrival[node] as usize].capacity);
            node = self.links[arrival[node] as usize ^ 1].to as usize;
        }
        node = sink;
        while node != source && flow > 0.0 {
            let link = arrival[node] as usize;
            self.links[link].capacity -= flow;
            self.links[link ^ 1].capacity += flow;
            node = self.links[link ^ 1].to as usize;
        }
        self.gains[source] -= flow;
        self.gains[sink] += flow;
        flow > 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cut_falls_on_the_cheapest_link() {
        let mut network = Network::default();
        for gain in [10.0, 0.0, 0.0, -20.0] {
            network.add_node(gain);
        }
        for (node, cost) in [5.0, 1.0, 7.0].into_iter().enumerate() {
            network.link(node, node + 1, cost, cost);
        }
        assert_eq!(network.solve(0.0, &mut 100), Some((vec![true, true, false, false], 9.0)));
    }
}
