domain x in [0, 1]
field u
time to 1
pde u_t = u_xx
left u = 0
right u = 0
exact u = exp(-t)*sin(3*x)

#> 4:5: warning: the exact solution does not satisfy this equation: its sides differ by 7.52 at x = 0.533709 when t = 0.0618
#> 6:7: warning: the initial data miss the condition 'u = 0' at the right end by 0.141, where their own scale is 1
#> 6:7: warning: the exact solution does not satisfy this condition: its sides differ by 0.133 when t = 0.0618
