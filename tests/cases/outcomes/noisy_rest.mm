# A ripple far below tol, which never dies down, stands for the noise of a method's steps.
domain x in [0, 1]
field u
pde     u_t = u_xx + 2 + 1e-8*sin(8*log(1 + t))
left    u = 0
right   u = 0
initial u = 0

# Source: closed form.
#: run
#: expect status == "steady" and near(fields.u.max, 0.25, 1e-6) and t < 1e4
