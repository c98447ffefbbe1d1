% Showing values. A width comes first; a negative one aligns to the left.

function string: format(var $T: x) :: inline = show(x);
function string: format(array[$X] of var $T: xs) :: inline = show(xs);
function string: format(int: width, var $T: x) :: inline = format_justify_string(width, show(x));
function string: format(int: width, array[$X] of var $T: xs) :: inline = format_justify_string(width, show(xs));
function string: format(int: width, int: decimals, var float: x) :: inline = show_float(width, decimals, x);
function string: format(int: width, int: decimals, var $T: x) :: inline = format(width, x);
function string: show_int(int: width, var int: x) :: inline = format_justify_string(width, show(x));
function string: showDzn(var $T: x) :: inline = show(x);
function string: showDzn(array[$X] of var $T: xs) :: inline = show(xs);

function string: show2d(array[int, int] of var $T: xs) =
    let {
        set of int: rows = index_set_1of2(xs);
        set of int: columns = index_set_2of2(xs);
    } in
    if length(xs) = 0 then "[| |]" else
        let { any: width = array1d(columns, [max(i in rows)(string_length(show(xs[i, j]))) | j in columns]) } in
        "[| " ++ join("\n | ", [join(", ", [format(width[j], xs[i, j]) | j in columns]) | i in rows]) ++ "\n |]"
    endif;

function string: show3d(array[int, int, int] of var $T: xs) =
    if length(xs) = 0 then "[| | | |]" else
        let { int: width = max(x in xs)(string_length(show(x))) } in
        "[| | " ++ join(" |,\n\n   | ", [
            join(" |\n     ", [join(", ", [format(width, x) | x in xs[i, j, ..]]) | j in index_set_2of3(xs)])
        | i in index_set_1of3(xs)]) ++ " | |]\n"
    endif;
