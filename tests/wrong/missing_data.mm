domain x in [0, 1]
field u
pde u_tt = u_xx
left u = 0
right u = 0

#> 2:7: error: 'u' has no initial data; add 'initial u = ...'
#> 2:7: error: 'u' is of second order in time, and needs 'initial u_t = ...'
