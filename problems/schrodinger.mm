# Nonlinear Schrodinger equation: a wave packet in three dimensions focuses to a point.
domain r in [0, 5] radial 3
field complex psi

pde     i*psi_t + lap(psi) + abs(psi)^2*psi = 0
right   psi = 0
initial psi = 6*sqrt(2)*exp(-r^2)
stop    max(abs(psi)) > 1e6

# The rate and 1.39213 belong to the similarity solution.
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect near(singularity.time, 0.0343013458, 1e-7) and near(fields.psi.rate, -0.5, 0.005)
#: expect near(fields.psi.max*sqrt(singularity.time_left), 1.39213, 2e-3)
