# Buckley-Leverett: water displaces oil. The flux is not convex, so a fan ends in a shock.
domain x in [0, 2]
time to 1
field u

pde     u_t + (u^2/(u^2 + (1 - u)^2))_x = 0
left    u = 1
initial u = if(x < 0.1, 1, 0)
set     method = osher

# In the entropy solution the shock, of height 1/sqrt(2), has the speed (1 + sqrt(2))/2. In the fan
# each value moves at the flux's slope, which is 0.18/0.82^2 for u = 0.9.
let shock = 0.1 + t*(1 + sqrt(2))/2
track behind = at(u, shock - 0.01), ahead = at(u, shock + 0.01)
track fan = at(u, 0.1 + t*0.18/0.82^2), mass = integral(u)
# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.mass.last, 1.1, 1e-12)
#: expect near(tracks.behind.last, sqrt(0.5), 5e-3) and near(tracks.ahead.last, 0, 1e-6)
#: expect near(tracks.fan.last, 0.9, 1e-3)
