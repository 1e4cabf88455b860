# u - u_xx is carried at fixed x, so an end that moves outwards would need a further condition.
domain x in [0, 1 + t]
time to 0.5
field u
pde   u_t - u_xxt = u_xx
left  u = 0
right u = 0
initial u = sin(pi*x)

#: run
#: expect exit == 1 and "moving_end.mm:2" in stderr and "u_xxt" in stderr
