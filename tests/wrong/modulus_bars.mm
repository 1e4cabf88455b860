domain x in [0, 1]
field u
pde u_t = u_xx + |u|
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:18: error: '|' cannot stand here; write abs(...) for a modulus, and 'or' between conditions
