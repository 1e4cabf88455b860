domain x in [0, 1]
field u
pde du/dt = d2u/dx2
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:5: error: derivatives are suffixes; did you mean 'u_t'?
#> 3:13: error: derivatives are suffixes; did you mean 'u_xx'?
