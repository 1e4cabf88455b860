domain x in [0, 1]
field u
pde u_t = u_xx + u^3
left u = 0
right u = 0
initial u = sin(pi*x)
scaling x ~ 1/3, u ~ -1/2

#> 7:9: warning: this scaling does not balance the equation on line 3, whose terms go as u_t ~ -3/2, u_xx ~ -7/6, u^3 ~ -3/2
