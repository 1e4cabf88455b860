domain x in [0, 1] periodic
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)

#> 4:1: error: a periodic domain takes no boundary conditions
#> 5:1: error: a periodic domain takes no boundary conditions
