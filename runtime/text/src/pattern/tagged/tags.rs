//! Puts tags where groups begin and end, and ranks them, so that comparing tags chooses between ways to match.

use std::mem::take;

use super::tree::Node;

#[derive(Default)]
pub struct Tags {
    /// For each tag, whether a later position is the better one.
    pub prefers_late: Vec<bool>,
    /// All tags, the most decisive first.
    pub ranking: Vec<usize>,
    pub groups: Vec<Group>,
    /// The tags before and after each lazy repetition. `None` stands for the end of the match, here and in groups.
    pub lazy_spans: Vec<(usize, Option<usize>)>,
}

#[derive(Default)]
pub struct Group {
    pub bounds: [Option<usize>; 2],
    pub parent: Option<usize>,
}

/// The pattern with tags in place of its groups.
pub fn place(pattern: Node) -> (Node, Tags) {
    let mut placer = Placer::default();
    let (tagged, ranking) = placer.node(pattern);
    placer.tags.lazy_spans.extend(placer.open_lazy.map(|before| (before, None)));
    (tagged, Tags { ranking, ..placer.tags })
}

/// A node, and the ranking of the tags in it.
type Ranked = (Node, Vec<usize>);

#[derive(Default)]
struct Placer {
    tags: Tags,
    /// The groups and sides that the next tag will stand for.
    waiting: Vec<(usize, usize)>,
    /// Whether what came last wants to be long.
    follows_greedy: bool,
    /// The tag before a lazy repetition that no tag has followed yet.
    open_lazy: Option<usize>,
    enclosing: Option<usize>,
}

impl Placer {
    fn fresh(&mut self, prefers_late: bool) -> usize {
        self.tags.prefers_late.push(prefers_late);
        self.tags.prefers_late.len() - 1
    }

    /// A tag for the bounds that wait for one. A lazy repetition always needs one, and starts as late as it can.
    fn boundary(&mut self, before_lazy: bool) -> Option<usize> {
        let tag = (before_lazy || !self.waiting.is_empty()).then(|| self.fresh(before_lazy || self.follows_greedy))?;
        self.tags.lazy_spans.extend(self.open_lazy.take().map(|before| (before, Some(tag))));
        for (group, side) in self.waiting.drain(..) {
            self.tags.groups[group].bounds[side] = Some(tag);
        }
        Some(tag)
    }

    fn node(&mut self, node: Node) -> Ranked {
        match node {
            Node::Character { is_choice, .. } => {
                let tag = self.boundary(false);
                self.follows_greedy |= is_choice;
                after(tag, (node, Vec::new()))
            }
            Node::Group(number, body) => {
                self.tags.groups.push(Group { parent: self.enclosing.replace(number), ..Group::default() });
                self.waiting.push((number, 0));
                let ranked = self.node(*body);
                self.waiting.push((number, 1));
                self.enclosing = self.tags.groups[number].parent;
                ranked
            }
            Node::Sequence(parts) => self.sequence(parts),
            Node::Either(branches) => self.either(*branches),
            Node::Repeat { body, least, most, is_lazy } => {
                let tag = self.boundary(is_lazy);
                self.follows_greedy = most.unwrap_or(least) > 1;
                let (body, ranking) = self.node(*body);
                self.follows_greedy = !is_lazy;
                if is_lazy {
                    self.open_lazy = tag;
                }
                after(tag, (Node::Repeat { body: Box::new(body), least, most, is_lazy }, ranking))
            }
            Node::Assertion(_) | Node::Tag(_) => (node, Vec::new()),
        }
    }

    /// The start decides first, then where each part starts from the last part back, and then what is inside them.
    fn sequence(&mut self, parts: Vec<Node>) -> Ranked {
        let (parts, rankings): (Vec<Node>, Vec<Vec<usize>>) = parts.into_iter().map(|part| self.node(part)).unzip();
        let mut ranking: Vec<usize> = rankings.iter().filter_map(|of_part| of_part.first().copied()).collect();
        ranking.get_mut(1..).unwrap_or_default().reverse();
        ranking.extend(rankings.iter().flat_map(|of_part| of_part.iter().skip(1)));
        (Node::Sequence(parts), ranking)
    }

    /// Where branches hold groups, a tag at the end of each makes the earlier one win a tie.
    fn either(&mut self, branches: [Node; 2]) -> Ranked {
        let tag = self.boundary(false);
        let ends = branches.iter().any(Node::has_groups).then(|| [self.fresh(true), self.fresh(true)]);
        let (mut ranking, mut waiting) = (Vec::from_iter(ends.into_iter().flatten()), Vec::new());
        let mut ends = ends.into_iter().flatten();
        let branches = branches.map(|branch| {
            let (branch, of_branch) = self.node(branch);
            ranking.extend(of_branch);
            waiting.extend(take(&mut self.waiting));
            Node::Sequence([branch].into_iter().chain(ends.next().map(Node::Tag)).collect())
        });
        (self.waiting, self.follows_greedy) = (waiting, true);
        after(tag, (Node::Either(Box::new(branches)), ranking))
    }
}

fn after(tag: Option<usize>, (node, ranking): Ranked) -> Ranked {
    match tag {
        Some(tag) => (Node::Sequence(vec![Node::Tag(tag), node]), [tag].into_iter().chain(ranking).collect()),
        None => (node, ranking),
    }
}
