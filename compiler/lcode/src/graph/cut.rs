//! Chooses the set of nodes with the greatest gain, where a link from a chosen node to another has a cost.
//! That is a minimum cut, found by augmenting along shortest paths.

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    next: u32,
    capacity: f32,
}

const NONE: u32 = u32::MAX;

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

    /// The smallest of the best sets, and its gain. `effort` falls by the number of steps taken.
    pub fn solve(mut self, effort: &mut isize) -> (Vec<bool>, f32) {
        let mut chosen = vec![false; self.gains.len()];
        let mut arrival = vec![NONE; self.gains.len()];
        let mut reached = Vec::new();
        for source in 0..self.gains.len() {
            while self.gains[source] > 0.0 && !chosen[source] {
                match self.search(source, &chosen, &mut arrival, &mut reached) {
                    Some(sink) => self.augment(source, sink, &arrival),
                    // No cost can be reached from here, now or later.
                    None => reached.iter().for_each(|&node| chosen[node] = true),
                }
                *effort -= reached.len() as isize;
                reached.drain(..).for_each(|node| arrival[node] = NONE);
            }
        }
        (chosen, self.gains.iter().filter(|&&gain| gain > 0.0).sum())
    }

    fn search(&self, source: usize, chosen: &[bool], arrival: &mut [u32], reached: &mut Vec<usize>) -> Option<usize> {
        reached.push(source);
        let mut visited = 0;
        while let Some(&node) = reached.get(visited) {
            visited += 1;
            let mut index = self.first_links[node];
            while let Some(link) = self.links.get(index as usize) {
                let to = link.to as usize;
                if link.capacity > 0.0 && arrival[to] == NONE && to != source && !chosen[to] {
                    arrival[to] = index;
                    reached.push(to);
                    if self.gains[to] < 0.0 {
                        return Some(to);
                    }
                }
                index = link.next;
            }
        }
        None
    }

    fn augment(&mut self, source: usize, sink: usize, arrival: &[u32]) {
        let mut path = Vec::new();
        let mut node = sink;
        while node != source {
            path.push(arrival[node] as usize);
            node = self.links[arrival[node] as usize ^ 1].to as usize;
        }
        let flow = path
            .iter()
            .map(|&link| self.links[link].capacity)
            .fold(self.gains[source].min(-self.gains[sink]), f32::min);
        for link in path {
            self.links[link].capacity -= flow;
            self.links[link ^ 1].capacity += flow;
        }
        self.gains[source] -= flow;
        self.gains[sink] += flow;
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
        assert_eq!(network.solve(&mut 100), (vec![true, true, false, false], 9.0));
    }
}
