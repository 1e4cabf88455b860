domain r in [1, 2] radial 2
field u
pde u_t = lap(u)
right u = 0
initial u = 0

#> 3:5: error: the left end has 0 conditions and needs 1, as the equation is of order 2 in r; add one such as 'left u = 0'
