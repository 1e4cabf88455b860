# Two peaks merge as they spread, and the solution becomes radially symmetric.
param k = 1e6
domain x, y within 0.5
time to 1
field u
let peaks = exp(-40*((x - 0.2)^2 + y^2)) + exp(-40*((x + 0.2)^2 + y^2))

pde      u_t = div(u^2*grad(u))
boundary free
initial  u = sqrt(1 - 4*(x^2 + y^2))*(0.3 + peaks)
monitor  u + k
track    mass = integral(u)
track    valley = max(u) - at(u, 0, 0)
set      cells = 1024

# Source: closed form (the mass); mmpde's own output (the valley's depth).
#: run -s cells=300
#: expect tracks.valley.first > 0.2 and tracks.valley.last < 1e-3
#: expect near(tracks.mass.last/tracks.mass.first, 1, 5e-4)
