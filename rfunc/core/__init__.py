"""The mathematics, computed with NumPy and SciPy alone. Nothing here is public by this path."""
