domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = table("absent.csv")

#> 6:19: error: cannot read tests/wrong/absent.csv: No such file or directory
