//! ACD term rewriting: associative-commutative matching with conjunctive context.
