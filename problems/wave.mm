# Focusing wave equation: a pulse released from rest blows up before it can spread.
param p = 3
domain x in [-5, 5]
field u

pde     u_tt = u_xx + abs(u)^(p - 1)*u
left    u = 0
right   u = 0
initial u = 3*exp(-x^2)
initial u_t = 0

# In theory u grows as (T - t)^(-2/(p - 1)).
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect status == "singular" and time_is(0.6758742466, 1e-6) and near(fields.u.rate, -1, 0.01)
