% A shop sets a price for each product, and decides how much of it to offer in each of three markets. The model is
% written as one would say it: revenue market by market. The `saturate` stage factors the price out of that sum, which
% leaves one product of variables to linearise in place of three.

int: products = 3;
set of int: Product = 1..products;

array[Product] of int: appeal = [14, 17, 12];
array[Product] of int: unit_cost = [2, 3, 1];
int: capacity = 40;

array[Product] of var 1..7: price;
array[Product] of var 0..15: home;
array[Product] of var 0..15: export;
array[Product] of var 0..15: online;

% Demand falls as the price rises.
constraint forall(p in Product)(
    home[p] <= appeal[p] - price[p] /\ export[p] <= appeal[p] - 2 * price[p] /\ online[p] <= 2 * appeal[p] - 4 * price[p]
);

% Neither outside market may outgrow the home market.
constraint forall(p in Product)(max(export[p], online[p]) <= home[p]);

constraint sum(p in Product)(home[p] + export[p] + online[p]) <= capacity;

solve :: solver("mip") maximize
    sum(p in Product)(price[p] * home[p] + price[p] * export[p] + price[p] * online[p])
    - sum(p in Product)(unit_cost[p] * (home[p] + export[p] + online[p]));
