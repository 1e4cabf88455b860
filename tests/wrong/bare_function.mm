domain x in [0, 1]
field u
pde u_t = u_xx + sin u
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:22: error: an operator is missing; write 'sin*u' for a product, or 'sin(u)' for a function
