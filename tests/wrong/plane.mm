domain x, y within 1
field u
pde u_t = div(u) + grad(u)
left u = 0
initial u = 1

#> 3:15: error: in the plane, 'div' takes a vector, such as u*grad(u)
#> 4:1: error: in the plane, only 'boundary free' is supported
