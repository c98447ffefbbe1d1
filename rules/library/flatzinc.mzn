% The predicates of FlatZinc. Each states a relation; one that ends in `_reif` says whether that holds.

% Integers.
predicate int_eq(var int: a, var int: b) :: inline = a = b;
predicate int_eq_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a = b;
predicate int_ne(var int: a, var int: b) :: inline = a != b;
predicate int_ne_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a != b;
predicate int_le(var int: a, var int: b) :: inline = a <= b;
predicate int_le_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a <= b;
predicate int_lt(var int: a, var int: b) :: inline = a < b;
predicate int_lt_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a < b;
predicate int_ge(var int: a, var int: b) :: inline = a >= b;
predicate int_ge_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a >= b;
predicate int_gt(var int: a, var int: b) :: inline = a > b;
predicate int_gt_reif(var int: a, var int: b, var bool: r) :: inline = r <-> a > b;
predicate int_lin_eq(array[int] of int: a, array[int] of var int: x, int: c) :: inline = scalar_product(a, x) = c;
predicate int_lin_eq_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) = c;
predicate int_lin_ne(array[int] of int: a, array[int] of var int: x, int: c) :: inline = scalar_product(a, x) != c;
predicate int_lin_ne_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) != c;
predicate int_lin_le(array[int] of int: a, array[int] of var int: x, int: c) :: inline = scalar_product(a, x) <= c;
predicate int_lin_le_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) <= c;
predicate int_lin_lt(array[int] of int: a, array[int] of var int: x, int: c) :: inline = scalar_product(a, x) < c;
predicate int_lin_lt_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) < c;
predicate int_plus(var int: a, var int: b, var int: c) :: inline = c = a + b;
predicate int_minus(var int: a, var int: b, var int: c) :: inline = c = a - b;
predicate int_times(var int: a, var int: b, var int: c) :: inline = c = a * b;
predicate int_div(var int: a, var int: b, var int: c) :: inline = c = a div b;
predicate int_mod(var int: a, var int: b, var int: c) :: inline = c = a mod b;
predicate int_pow(var int: a, var int: b, var int: c) :: inline = c = pow(a, b);
predicate int_min(var int: a, var int: b, var int: c) :: inline = c = min(a, b);
predicate int_max(var int: a, var int: b, var int: c) :: inline = c = max(a, b);
predicate int_abs(var int: a, var int: b) :: inline = b = abs(a);
predicate array_int_minimum(var int: m, array[int] of var int: x) :: inline = m = min(x);
predicate array_int_maximum(var int: m, array[int] of var int: x) :: inline = m = max(x);
predicate int_pow_fixed(var int: a, int: b, var int: c) :: inline = c = pow(a, b);

% Floats.
predicate float_eq(var float: a, var float: b) :: inline = a = b;
predicate float_eq_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a = b;
predicate float_ne(var float: a, var float: b) :: inline = a != b;
predicate float_ne_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a != b;
predicate float_le(var float: a, var float: b) :: inline = a <= b;
predicate float_le_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a <= b;
predicate float_lt(var float: a, var float: b) :: inline = a < b;
predicate float_lt_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a < b;
predicate float_ge(var float: a, var float: b) :: inline = a >= b;
predicate float_ge_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a >= b;
predicate float_gt(var float: a, var float: b) :: inline = a > b;
predicate float_gt_reif(var float: a, var float: b, var bool: r) :: inline = r <-> a > b;
predicate float_lin_eq(array[int] of float: a, array[int] of var float: x, float: c) :: inline =
    scalar_product(a, x) = c;
predicate float_lin_eq_reif(array[int] of float: a, array[int] of var float: x, float: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) = c;
predicate float_lin_ne(array[int] of float: a, array[int] of var float: x, float: c) :: inline =
    scalar_product(a, x) != c;
predicate float_lin_ne_reif(array[int] of float: a, array[int] of var float: x, float: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) != c;
predicate float_lin_le(array[int] of float: a, array[int] of var float: x, float: c) :: inline =
    scalar_product(a, x) <= c;
predicate float_lin_le_reif(array[int] of float: a, array[int] of var float: x, float: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) <= c;
predicate float_lin_lt(array[int] of float: a, array[int] of var float: x, float: c) :: inline =
    scalar_product(a, x) < c;
predicate float_lin_lt_reif(array[int] of float: a, array[int] of var float: x, float: c, var bool: r) :: inline =
    r <-> scalar_product(a, x) < c;
predicate float_plus(var float: a, var float: b, var float: c) :: inline = c = a + b;
predicate float_minus(var float: a, var float: b, var float: c) :: inline = c = a - b;
predicate float_times(var float: a, var float: b, var float: c) :: inline = c = a * b;
predicate float_div(var float: a, var float: b, var float: c) :: inline = c = a / b;
predicate float_pow(var float: a, var float: b, var float: c) :: inline = c = pow(a, b);
predicate float_min(var float: a, var float: b, var float: c) :: inline = c = min(a, b);
predicate float_max(var float: a, var float: b, var float: c) :: inline = c = max(a, b);
predicate float_abs(var float: a, var float: b) :: inline = b = abs(a);
predicate array_float_minimum(var float: m, array[int] of var float: x) :: inline = m = min(x);
predicate array_float_maximum(var float: m, array[int] of var float: x) :: inline = m = max(x);
predicate float_in(var float: x, float: low, float: high) :: inline = between(x, low, high);
predicate float_in_reif(var float: x, float: low, float: high, var bool: r) :: inline = r <-> between(x, low, high);
predicate int2float(var int: a, var float: b) :: inline = b = int2float(a);

% Booleans.
predicate bool_eq(var bool: a, var bool: b) :: inline = a <-> b;
predicate bool_eq_reif(var bool: a, var bool: b, var bool: r) :: inline = r <-> (a <-> b);
predicate bool_ne(var bool: a, var bool: b) :: inline = a xor b;
predicate bool_ne_reif(var bool: a, var bool: b, var bool: r) :: inline = r <-> a xor b;
predicate bool_le(var bool: a, var bool: b) :: inline = a -> b;
predicate bool_le_reif(var bool: a, var bool: b, var bool: r) :: inline = r <-> a -> b;
predicate bool_lt(var bool: a, var bool: b) :: inline = not a /\ b;
predicate bool_lt_reif(var bool: a, var bool: b, var bool: r) :: inline = r <-> not a /\ b;
predicate bool_not(var bool: a, var bool: b) :: inline = a xor b;
predicate bool_not(var bool: a) :: inline = not a;
predicate bool_xor(var bool: a, var bool: b) :: inline = a xor b;
predicate bool_xor_reif(var bool: a, var bool: b, var bool: r) :: inline = r <-> a xor b;
predicate bool_and(var bool: a, var bool: b, var bool: r) :: inline = r <-> a /\ b;
predicate bool_or(var bool: a, var bool: b, var bool: r) :: inline = r <-> a \/ b;
predicate bool_xor(var bool: a, var bool: b, var bool: r) :: inline = r <-> a xor b;
predicate bool2int(var bool: a, var int: b) :: inline = b = bool2int(a);
predicate bool_clause(array[int] of var bool: a, array[int] of var bool: b) :: inline = exists(a) \/ not forall(b);
predicate bool_clause_reif(array[int] of var bool: a, array[int] of var bool: b, var bool: r) :: inline =
    r <-> exists(a) \/ not forall(b);
predicate array_bool_and(array[int] of var bool: a, var bool: r) :: inline = r <-> forall(a);
predicate array_bool_or(array[int] of var bool: a, var bool: r) :: inline = r <-> exists(a);
predicate array_bool_xor(array[int] of var bool: a) :: inline = xorall(a);
predicate bool_lin_eq(array[int] of int: a, array[int] of var bool: x, var int: c) = scalar_product(a, x) = c;
predicate bool_lin_le(array[int] of int: a, array[int] of var bool: x, var int: c) = scalar_product(a, x) <= c;

% Sets.
predicate set_eq(var set of int: a, var set of int: b) :: inline = a = b;
predicate set_eq_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a = b;
predicate set_ne(var set of int: a, var set of int: b) :: inline = a != b;
predicate set_ne_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a != b;
predicate set_le(var set of int: a, var set of int: b) :: inline = a <= b;
predicate set_le_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a <= b;
predicate set_lt(var set of int: a, var set of int: b) :: inline = a < b;
predicate set_lt_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a < b;
predicate set_subset(var set of int: a, var set of int: b) :: inline = a subset b;
predicate set_subset_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a subset b;
predicate set_superset(var set of int: a, var set of int: b) :: inline = a superset b;
predicate set_superset_reif(var set of int: a, var set of int: b, var bool: r) :: inline = r <-> a superset b;
predicate set_in(var int: x, var set of int: s) :: inline = x in s;
predicate set_in_reif(var int: x, var set of int: s, var bool: r) :: inline = r <-> x in s;
predicate set_card(var set of int: s, var int: n) :: inline = n = card(s);
predicate set_union(var set of int: a, var set of int: b, var set of int: c) :: inline = c = (a union b);
predicate set_intersect(var set of int: a, var set of int: b, var set of int: c) :: inline = c = (a intersect b);
predicate set_diff(var set of int: a, var set of int: b, var set of int: c) :: inline = c = (a diff b);
predicate set_symdiff(var set of int: a, var set of int: b, var set of int: c) :: inline = c = (a symdiff b);

% Elements of arrays.
predicate array_int_element(var int: i, array[int] of var int: a, var int: x) :: inline = x = a[i];
predicate array_var_int_element(var int: i, array[int] of var int: a, var int: x) :: inline = x = a[i];
predicate array_var_int_element_nonshifted(var int: i, array[int] of var int: a, var int: x) :: inline = x = a[i];
predicate array_float_element(var int: i, array[int] of var float: a, var float: x) :: inline = x = a[i];
predicate array_var_float_element(var int: i, array[int] of var float: a, var float: x) :: inline = x = a[i];
predicate array_var_float_element_nonshifted(var int: i, array[int] of var float: a, var float: x) :: inline = x = a[i];
predicate array_bool_element(var int: i, array[int] of var bool: a, var bool: x) = i in index_set(a) /\ (x <-> a[i]);
predicate array_var_bool_element(var int: i, array[int] of var bool: a, var bool: x) =
    i in index_set(a) /\ (x <-> a[i]);
predicate array_var_bool_element_nonshifted(var int: i, array[int] of var bool: a, var bool: x) =
    i in index_set(a) /\ (x <-> a[i]);
predicate array_set_element(var int: i, array[int] of var set of int: a, var set of int: x) :: inline = x = a[i];
predicate array_var_set_element(var int: i, array[int] of var set of int: a, var set of int: x) :: inline = x = a[i];
predicate array_var_set_element_nonshifted(var int: i, array[int] of var set of int: a, var set of int: x) :: inline =
    x = a[i];
