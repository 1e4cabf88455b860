# The slope dies away, and then grows at once: that is no power law. The mean is 4.
domain x in [0, 1]
time to 4
field u
pde     u_t = u_xx + 2*x*if(t < 1, 1, if(t < 2, -2, if(t < 3, 0, 5)))
left    u_x = 0
right   u_x = 0
initial u = 0
track   mean = integral(u)

# Source: closed form.
#: run -s estimate=off
#: expect status == "finished" and near(tracks.mean.last, 4, 1e-4)
