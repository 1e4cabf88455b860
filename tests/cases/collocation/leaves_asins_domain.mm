# u reaches 1 at t = 1, beyond which asin(u) has no value.
domain x in [0, 1]
time to 2
field u
pde   u_t = u_xx + 1 + asin(u)/1e9
left  u_x = 0
right u_x = 0
initial u = 0

# Source: closed form.
#: run
#: expect time_is(1, 1e-6) and "line 5 is outside its domain" in warnings[0]
