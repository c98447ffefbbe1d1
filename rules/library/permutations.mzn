% Permutations and tours.

% f[i] is j exactly when g[j] is i.
predicate inverse(array[int] of var int: f, array[int] of var int: g) :: global =
    forall(j in f)(j in index_set(g)) /\ forall(i in g)(i in index_set(f)) /\ inverse_in_range(f, g);
function array[$$E] of var $$A: inverse(array[$$A] of var $$E: f) =
    let { array[dom_bounds_array(f)] of var index_set(f): g; constraint inverse(f, g) } in g;

% Likewise, but a value outside the other array's indices says nothing.
predicate inverse_in_range(array[int] of var int: f, array[int] of var int: g) =
    forall(i in index_set(f), j in index_set(g))(f[i] = j <-> g[j] = i);

% The first `steps` nodes on the way from `start`. Halving the steps keeps the recursion shallow.
function array[int] of var int: walk(array[int] of var int: next, var int: start, int: steps) =
    if steps = 1 then [start] else
        let { int: half = steps div 2; array[int] of var int: way = walk(next, start, half) } in
        way ++ walk(next, next[way[half]], steps - half)
    endif;

predicate is_permutation(array[int] of var int: next) = forall(j in next)(j in index_set(next)) /\ all_different(next);

% The successors form one cycle through all the nodes.
predicate circuit(array[int] of var int: next) :: global =
    if length(next) = 0 then true else
        let { int: start = min(index_set(next)); array[int] of var int: way = walk(next, start, length(next)) } in
        is_permutation(next) /\ forall(i in index_set(next))(next[i] != i)
        /\ forall(k in 2..length(next))(way[k] != start)
    endif;

% The nodes that are not their own successors form one cycle.
predicate subcircuit(array[int] of var int: next) :: global =
    if length(next) = 0 then true else
        let {
            array[int] of var bool: is_visited = [next[i] != i | i in index_set(next)];
            var int: start = first_index(is_visited, index_set(next));
            var int: visited = sum(is_visited);
            array[int] of var int: way = walk(next, start, length(next));
        } in
        is_permutation(next) /\ forall(k in 2..length(next))(k <= visited -> way[k] != start)
    endif;
