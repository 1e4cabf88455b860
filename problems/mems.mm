# An elastic disc in an electric field (a MEMS device) snaps down onto the plate at u = 1.
param lambda = 2
domain r in [0, 1] radial 2
field u

pde     u_t = lap(u) + lambda/(1 - u)^2
right   u = 0
initial u = 0
track   gap = min(1 - u)

# In theory the gap closes as (T - t)^(1/3). At a low voltage the disc comes to rest.
# Source: tests/reference/bounded.py; tests/reference/smooth.py; closed form.
#: run
#: expect status == "singular" and time_is(0.1919200034, 1e-6) and near(tracks.gap.rate, 1/3, 0.01)
#: run -p lambda=0.5
#: expect status == "steady" and near(fields.u.max, 0.1619977, 1e-5)
