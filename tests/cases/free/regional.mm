# Blow-up on a set whose edge never moves: u = 4/3 cos(x/sqrt(8))^2/(1 - t).
domain x in [-sqrt(2)*pi, sqrt(2)*pi]
field u
pde u_t = (u*u_x)_x + u^2
left free
right free
initial u = 4/3*cos(x/sqrt(8))^2

# Source: closed form.
#: run -s tol=1e-4
#: expect status == "singular" and time_is(1, 1e-4) and near(fields.u.rate, -1, 0.01)
