# A soliton of the cubic Schrodinger equation travels on a ring.
domain x in [-20, 20] periodic
time to 5
field complex q
pde i*q_t + q_xx + 2*abs(q)^2*q = 0
exact q = sech(x - 2*t + 5)*exp(i*x)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.q.error < 1e-5
