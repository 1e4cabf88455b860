domain x in [0, inf]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)

#> 1:17: error: 'inf' is not declared; everything is finite here: take a large domain, or leave out the end time
