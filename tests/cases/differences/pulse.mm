# Nothing happens until a short pulse, which no step may pass over.
domain x in [0, 1]
time to 10
field u
pde   u_t = u_xx + if(t > 5, if(t < 5.01, 200*x, 0), 0)
left  u_x = 0
right u_x = 0
initial u = 0
set method = differences

# Source: closed form.
#: run -s tol=1e-4 -s cells=30
#: expect near(fields.u.max, 1, 1e-3)
