"""Expected values, computed with NumPy and SciPy by methods that share no code with mmpde."""
