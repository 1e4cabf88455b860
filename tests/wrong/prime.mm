domain x in [0, 1]
field u
pde u_t = u'' + u
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:12: error: a prime cannot stand here; derivatives are suffixes: write u_x or u_t
