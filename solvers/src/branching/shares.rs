//! Disaggregation: from the weights of a group's columns back to a point for each copy.
//!
//! Dividing the sums evenly would make everything fractional. Instead, columns that share their integer part are
//! blended, each whole unit of weight goes to a copy of its own, and only the remainders are mixed.

use std::cmp::Ordering;

use crate::relaxation::Formulation;
use crate::sparse::collect_like;
use crate::tolerance::INTEGRALITY;
use crate::{Group, Terms};

/// Copies of a group that get the same point.
pub struct Share {
    pub group: usize,
    pub copies: usize,
    /// Sorted.
    pub values: Terms,
}

pub fn shares(form: &Formulation, groups: &[Group]) -> Vec<Share> {
    let mut shares = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let first = shares.len();
        let (mut left, mut remainders) = (group.copies, Vec::new());
        for (values, weight) in blends(group, &form.blocks[group.block].integer) {
            let copies = ((weight + INTEGRALITY) as usize).min(left);
            left -= copies;
            if weight - copies as f64 > INTEGRALITY / 1000.0 {
                remainders.push((values.clone(), weight - copies as f64));
            }
            shares.extend((copies > 0).then_some(Share { group: index, copies, values }));
        }
        shares.extend(mix(remainders, left).into_iter().map(|values| Share { group: index, copies: 1, values }));
        if shares.len() > first {
            add_rays(group, &mut shares);
        }
    }
    shares
}

fn scaled(values: &[(usize, f64)], factor: f64) -> impl Iterator<Item = (usize, f64)> {
    values.iter().map(move |&(own, value)| (own, factor * value))
}

/// The mean of each set of points with one integer part, and the set's weight.
fn blends(group: &Group, integer: &[bool]) -> Vec<(Terms, f64)> {
    let order = |a: &[(usize, f64)], b: &[(usize, f64)]| {
        let whole = |term: &&(usize, f64)| integer[term.0];
        a.iter().filter(whole).partial_cmp(b.iter().filter(whole)).unwrap_or(Ordering::Equal)
    };
    let points = group.columns.iter().filter(|(column, _)| !column.is_ray());
    let mut points: Vec<_> = points.map(|(column, weight)| (column.values(), *weight)).collect();
    points.sort_by(|a, b| order(b.0, a.0));
    let blend = |alike: &[(&[(usize, f64)], f64)]| {
        let weight: f64 = alike.iter().map(|point| point.1).sum();
        if alike.iter().all(|point| point.0 == alike[0].0) {
            return (alike[0].0.to_vec(), weight);
        }
        (collect_like(alike.iter().flat_map(|&(values, part)| scaled(values, part / weight)).collect()), weight)
    };
    points.chunk_by(|a, b| order(a.0, b.0).is_eq()).map(blend).collect()
}

/// Pours the `remainders` in order into `copies` points, of an equal weight each.
fn mix(remainders: Vec<(Terms, f64)>, copies: usize) -> Vec<Terms> {
    // Only a master that is far from feasible has more open copies than remainders. The check will refuse it.
    let mut points = vec![Vec::new(); copies.min(remainders.len())];
    let scale = points.len() as f64 / remainders.iter().map(|remainder| remainder.1).sum::<f64>();
    let mut poured = 0.0;
    for (values, weight) in remainders {
        let end = poured + weight * scale;
        for (index, point) in points.iter_mut().enumerate().take(end as usize + 1).skip(poured as usize) {
            point.extend(scaled(&values, end.min(index as f64 + 1.0) - poured.max(index as f64)));
        }
        poured = end;
    }
    points.into_iter().map(collect_like).collect()
}

/// Moves one copy of the last share along all the group's rays.
fn add_rays(group: &Group, shares: &mut Vec<Share>) {
    let rays = group.columns.iter().filter(|(column, _)| column.is_ray());
    let mut moved: Terms = rays.flat_map(|(ray, weight)| scaled(ray.values(), *weight)).collect();
    let Some(last) = shares.pop_if(|_| !moved.is_empty()) else { return };
    moved.extend(&last.values);
    shares.push(Share { group: last.group, copies: 1, values: collect_like(moved) });
    shares.extend((last.copies > 1).then(|| Share { copies: last.copies - 1, ..last }));
}
