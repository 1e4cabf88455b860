domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
track far = at(u, 2)

#> 7:7: error: at(..., 2) lies outside the domain [0, 1]
