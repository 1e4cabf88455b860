domain x in [0, 1]
field u
field v
pde u_t = u_xx + v
pde v_t = -v
left u = 0
right u = 0
initial u = sin(pi*x)
left v = 0
initial v = 0

#> 9:6: error: too many conditions at the left end: the system is of order 2 in x, and takes 1 there
