# A forced field that touches zero everywhere at t = 1 goes on.
domain x in [0, pi]
time to 2
field u
pde     u_t = u_xx + (t^2 - 1)*sin(x)
left    u = 0
right   u = 0
exact   u = (1 - t)^2*sin(x)

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 1e-5
