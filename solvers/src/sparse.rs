//! Small operations on sparse vectors.

use crate::Terms;

/// The value at `index` in terms that are sorted by index.
pub fn value_at(terms: &[(usize, f64)], index: usize) -> f64 {
    terms.binary_search_by_key(&index, |term| term.0).map_or(0.0, |at| terms[at].1)
}

/// Sorts by index, adds up like terms, and drops those that are zero.
pub fn collect_like(mut terms: Terms) -> Terms {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, earlier| {
        let alike = later.0 == earlier.0;
        earlier.1 += if alike { later.1 } else { 0.0 };
        alike
    });
    terms.retain(|term| term.1 != 0.0);
    terms
}

pub fn dense(terms: &[(usize, f64)], length: usize) -> Vec<f64> {
    let mut values = vec![0.0; length];
    terms.iter().for_each(|&(index, value)| values[index] = value);
    values
}

/// Removes the items at `doomed`, which is in ascending order.
pub fn remove_sorted<T>(items: &mut Vec<T>, doomed: &[usize]) {
    let (mut doomed, mut index) = (doomed.iter().peekable(), 0);
    items.retain(|_| {
        index += 1;
        doomed.next_if_eq(&&(index - 1)).is_none()
    });
}
