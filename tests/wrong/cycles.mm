domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
param a = b + 1, b = 2*a
let q = q_x

#> 7:24: error: 'a' is defined in terms of itself
#> 8:9: error: 'q' is defined in terms of itself
