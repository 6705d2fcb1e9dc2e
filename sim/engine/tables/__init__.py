"""What the kernels read, made by calling the public formulas."""
