% expect: error capacity
int: capacity;
var 0..capacity: x;
solve maximize x;
