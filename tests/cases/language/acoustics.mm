# A hyperbolic system between walls.
domain x in [0, 1]
time to 1
field u, v
pde u_t + v_x = 0, v_t + u_x = 0
left u = 0
right u = 0
exact u = sin(pi*x)*cos(pi*t), v = -cos(pi*x)*sin(pi*t)

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
