domain x in [0, 1]
field u
pde u_t = -(u*u_xxx)_x
boundary free
initial u = sin(pi*x)

#> 4:1: error: a free boundary is supported for one real field, of first order in time and second in space; for this problem use method = collocation, with conditions in place of 'free'
