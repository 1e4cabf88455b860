domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
set tolerance = 1e-3
set cells = many

#> 7:5: error: 'tolerance' is not a setting; did you mean 'tol'?
#> 8:5: error: 'cells' takes auto or a whole number from 2 to 10000000, not 'many'.
