domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
param u = 1, t = 2, u_x = 3
domain y in [0, 2]
initial u = 0

#> 7:7: error: 'u' is already declared, on line 2
#> 7:14: error: 't' is time, and cannot be declared
#> 7:21: error: 'u_x' is a derivative of 'u'; choose another name
#> 8:1: error: there is already a 'domain', on line 1
#> 9:9: error: 'initial u' is already given, on line 6
