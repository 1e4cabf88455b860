domain x in [0, 1]
field u
pde u_t = -u_xxxx
left u = 0
right u = 0
initial u = sin(pi*x)
left u = 1
right u_x = 0

#> 7:6: error: this repeats or contradicts the condition on line 4
