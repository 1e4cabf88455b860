# Two reactants that feed each other (Escobedo and Herrero) blow up together, at different rates.
param p = 3, q = 2, A = 20, B = 20
domain x in [0, 1]
field u, v

pde     u_t = u_xx + v^p
pde     v_t = v_xx + u^q
left    u = 0
left    v = 0
right   u = 0
right   v = 0
initial u = A*sin(pi*x)
initial v = B*sin(pi*x)

# In theory the rates are -(p + 1)/(pq - 1) and -(q + 1)/(pq - 1).
# Source: tests/reference/blow_up.py (the time, and the threshold in A); closed form.
#: run
#: expect status == "singular" and time_is(8.068710579e-3, 1e-6)
#: expect near(fields.u.rate, -0.8, 0.01) and near(fields.v.rate, -0.6, 0.01)
#: run -p p=4 -p q=3 -p B=0.9 -p A=4.75 -s tol=1e-5
#: expect status == "steady" and fields.u.max < 1e-3
#: run -p p=4 -p q=3 -p B=0.9 -p A=4.77 -s tol=1e-5
#: expect status == "singular" and near(fields.u.rate, -5/11, 0.01)
