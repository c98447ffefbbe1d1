//! Workloads for the bare rewriting engine. Their data are pseudo-random, so sharing subterms saves no work.

/// Rules and a goal, and perhaps the same in Maude.
pub struct Workload {
    /// What it does, with its size.
    pub name: String,
    /// The text of an `.acd` file.
    pub rules: &'static str,
    /// The term to reduce.
    pub goal: String,
    /// A Maude program whose result holds the same numbers.
    pub maude: Option<String>,
}

fn maude(equations: &str, goal: String) -> Option<String> {
    let next = "op next : Nat -> Nat . eq next(R) = (R * 48271) rem 1000003 .";
    Some(format!(
        "fmod M is protecting NAT . vars A B I J N R : Nat . {next}\n{equations}\nendfm\nred {goal} .\nquit\n"
    ))
}

/// Plain rewriting: about `size * size / 4` conditional steps.
pub fn insertion_sort(size: usize) -> Workload {
    let rules = r"
        numbers(0, _) <=> [].
        numbers(N, R) <=> [R | numbers(N $- 1, $mod(R $* 48271, 1000003))].
        sort([]) <=> [].
        sort([X | Xs]) <=> insert(X, sort(Xs)).
        insert(X, []) <=> [X].
        insert(X, [Y | Ys]) <=> X $<= Y | [X, Y | Ys].
        insert(X, [Y | Ys]) <=> [Y | insert(X, Ys)].";
    let equations = "sort List . op nil : -> List . op cons : Nat List -> List . var L : List .
        op numbers : Nat Nat -> List . op sorted : List -> List . op insert : Nat List -> List .
        eq numbers(0, R) = nil .
        eq numbers(s N, R) = cons(R, numbers(N, next(R))) .
        eq sorted(nil) = nil .
        eq sorted(cons(I, L)) = insert(I, sorted(L)) .
        eq insert(I, nil) = cons(I, nil) .
        eq insert(I, cons(J, L)) = if I <= J then cons(I, cons(J, L)) else cons(J, insert(I, L)) fi .";
    Workload {
        name: format!("insertion sort of {size}"),
        rules,
        goal: format!("sort(numbers({size}, 1))"),
        maude: maude(equations, format!("sorted(numbers({size}, 1))")),
    }
}

/// An AC join with a key: the rules make a sum over `size / 4` unknowns and collect its like terms.
pub fn like_terms(size: usize) -> Workload {
    let rules = r"
        terms(1, R, K) <=> t(R, $mod(R, K)).
        terms(N, R, K) <=> t(R, $mod(R, K)) + terms(N $- 1, $mod(R $* 48271, 1000003), K).
        t(A, X) + t(B, X) <=> t(A $+ B, X).";
    let equations = "sort Sum . op t : Nat Nat -> Sum . op _++_ : Sum Sum -> Sum [assoc comm] .
        op terms : Nat Nat Nat -> Sum .
        eq terms(1, R, J) = t(R, R rem J) .
        eq terms(s s N, R, J) = t(R, R rem J) ++ terms(s N, next(R), J) .
        eq t(A, I) ++ t(B, I) = t(A + B, I) .";
    let goal = format!("terms({size}, 1, {})", size / 4);
    Workload { name: format!("like terms in {size}"), rules, goal: goal.clone(), maude: maude(equations, goal) }
}

/// An AC join with no key: any two numbers may be partners.
pub fn prime_sieve(size: usize) -> Workload {
    let rules = r"
        upto(2) <=> p(2).
        upto(N) <=> p(N) /\ upto(N $- 1).
        p(I) /\ p(J) <=> $mod(J, I) $= 0 | p(I).";
    let equations = "sort Bag . op p : Nat -> Bag . op __ : Bag Bag -> Bag [assoc comm] . op upto : Nat -> Bag .
        eq upto(2) = p(2) .
        eq upto(s s s N) = p(s s s N) upto(s s N) .
        ceq p(I) p(J) = p(I) if J rem I = 0 .";
    let goal = format!("upto({size})");
    Workload { name: format!("prime sieve to {size}"), rules, goal: goal.clone(), maude: maude(equations, goal) }
}

/// The numbers below `size` in a scattered order; 7919 is prime.
fn scattered(size: usize) -> impl Iterator<Item = usize> {
    (0..size).map(move |index| index * 7919 % size)
}

/// Like terms again, in a sum of products of variables that is read as text.
pub fn written_sum(size: usize) -> Workload {
    let terms: Vec<String> = scattered(size).map(|index| format!("{} * X{}", index % 997 + 1, index / 4)).collect();
    let rules = r"A * X + B * X <=> is_int(A) /\ is_int(B) | (A $+ B) * X.";
    Workload { name: format!("written sum of {size}"), rules, goal: terms.join(" + "), maude: None }
}

/// Substitution through the context: a shuffled chain of equations that ends in a number.
pub fn substitution(size: usize) -> Workload {
    let links: Vec<String> = scattered(size).map(|index| format!("X{index} = X{}", index + 1)).collect();
    let (rules, goal) = (r"X = V \ X <=> is_var(X) | V.", format!(r"{} /\ X{size} = 0", links.join(r" /\ ")));
    Workload { name: format!("substitution in {size}"), rules, goal, maude: None }
}
