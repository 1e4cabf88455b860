# Beside a peak 1e12 high, u = 1/(1 + (x - 1)^2 - t) keeps its own digits.
domain x in [0, pi]
field u
pde     u_t = u^2
initial u = 1/(1 + (x - 1)^2)
stop    max(u) > 1e12
track   tail = at(u, 0.5)

# Source: closed form.
#: run -s estimate=off
#: expect near(tracks.tail.last, 1/(1.25 - t), 4e-5)
