domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = 1e-9*x

#> 5:7: warning: the initial data miss the condition 'u = 0' at the right end by 1e-09, where their own scale is 1e-09
