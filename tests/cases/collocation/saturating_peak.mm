# The peak grows like a blow-up for six decades, and then fills the domain at its ceiling.
domain x in [0, 1]
time to 0.1
field u
pde   u_t = u_xx + u^2*(1 - u/1e8)
left  u = 0
right u = 0
initial u = 20*sin(pi*x)

# Source: closed form.
#: run -s tol=1e-4 -s max_steps=5000
#: expect status == "finished" and near(fields.u.max, 1e8, 1e4)
