domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
initial u_t = 0

#> 7:9: error: no equation holds u_tt, so u_t takes no initial data
