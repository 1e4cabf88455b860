# Two reactants with pq = 1 feed each other too weakly to blow up, however large they start.
param p = 2, q = 0.5
domain x in [0, 1]
time to 1
field u, v

pde     u_t = u_xx + v^p
pde     v_t = v_xx + abs(u)^q
left    u = 0
left    v = 0
right   u = 0
right   v = 0
initial u = 100*sin(pi*x)
initial v = 20000*sin(pi*x)

# Source: tests/reference/smooth.py.
#: run
#: expect status == "finished" and near(fields.u.max, 2015.6294, 0.05)
#: expect near(fields.v.max, 10.905452, 2e-4)
