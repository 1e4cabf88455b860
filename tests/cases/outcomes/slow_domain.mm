# The field is constant long before the domain has stopped growing, to [0, 2].
domain x in [0, 2 - exp(-t/1000)]
field u
pde     u_t = u_xx
left    u = 1
right   u = 1
initial u = 1 + sin(pi*x)

# Source: closed form.
#: run -s tol=1e-4
#: expect status == "steady" and near(domain[1], 2, 2e-4)
