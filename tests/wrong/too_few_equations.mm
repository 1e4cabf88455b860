domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
field v

#> 7:7: error: there are 2 fields but 1 'pde' equation; each takes one
