domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
stop u > 1
track slope = u_x
stop max(u)

#> 7:6: error: each side of a 'stop' is one number, but 'u' varies over the domain; use max(...), min(...), integral(...) or at(..., x0)
#> 8:15: error: a track is one number, but 'u_x' varies over the domain; use max(...), min(...), integral(...) or at(..., x0)
#> 9:6: error: a condition is needed here, such as 'max(u) > 0'
