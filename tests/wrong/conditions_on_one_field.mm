domain x in [0, 1]
field u
field v
pde u_t = u_xx
pde v_t = v_xx + u
left u = 0
right u = 0
initial u = sin(pi*x)
left u_x = 0
right v = 0
initial v = 0

#> 5:5: error: 'v' needs 1 condition at the left end, but stands in 0 of those there
