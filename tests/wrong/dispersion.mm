domain x in [0, 1]
field u
pde u_t + u_xxx = 0
left u = 0
right u = 0
initial u = sin(pi*x)
left u_x = 0

#> 7:6: error: with this sign of the third derivative, the problem is ill posed unless two conditions are at the right end and one at the left
