# Similarity solutions of u_t = div(u^a |u_r|^(s - 1) u_r), of any exponents and dimension.
param a = 1, s = 1, d = 1
param k = (a + s - 1)/s, b = 1/(1 + s*(d*k + 1))
domain r in [0, 1] radial d
time from 1 to 100
field u
pde u_t = div(u^a*abs(u_r)^(s - 1)*u_r)
right free
initial u = (k*b^(1/s)*s/(s + 1)*(1 - r^(1 + 1/s)))^(1/k)
track front = max(r)/t^b
track height = max(u)*t^(d*b)

# Source: closed form.
#: run -p a=0.3 -p d=2.5
#: expect near(tracks.front.last, 1, 1e-12) and near(tracks.height.last/tracks.height.first, 1, 1e-11)
#: run -p a=7 -p d=5 -s cells=7
#: expect near(tracks.front.last, 1, 1e-12) and near(tracks.height.last/tracks.height.first, 1, 1e-12)
#: run -p a=5 -p s=3 -s dt=0.7 -s cells=33
#: expect near(tracks.front.last, 1, 1e-12) and near(tracks.height.last/tracks.height.first, 1, 1e-12)
#: run -p a=0 -p s=2 -p d=3
#: expect near(tracks.front.last, 1, 1e-12) and near(tracks.height.last/tracks.height.first, 1, 1e-12)
#: run -p a=2 -p s=0.7 -s cells=50
#: expect near(tracks.front.last, 1, 1e-12) and near(tracks.height.last/tracks.height.first, 1, 1e-12)
