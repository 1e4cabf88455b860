# Semilinear heat equation: a reaction outruns diffusion, and u blows up at the midpoint.
param p = 2
domain x in [0, 1]
field u

pde     u_t = u_xx + u^p
left    u = 0
right   u = 0
initial u = 20*sin(pi*x)

# In theory u grows as (T - t)^(-1/(p - 1)).
# Source: tests/reference/blow_up.py; closed form.
#: check -p p=3
#: expect near(scaling.x, 0.5, 1e-12) and near(scaling.u, -0.5, 1e-12) and not warnings
#: run
#: expect status == "singular" and time_is(0.08243739689, 1e-6) and not warnings
#: expect near(singularity.positions[0], 0.5, 1e-5) and near(fields.u.rate, -1, 0.01)
#: run -p p=5
#: expect time_is(1.562596384e-6, 1e-6) and near(fields.u.rate, -0.25, 0.005)
