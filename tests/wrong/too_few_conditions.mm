domain x in [0, 1]
field u
pde u_t = -u_xxxx
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:5: error: the left end has 1 condition and needs 2, as the equation is of order 4 in x; add one such as 'left u_x = 0'
#> 3:5: error: the right end has 1 condition and needs 2, as the equation is of order 4 in x; add one such as 'right u_x = 0'
