def about_imbalance(linear, solution):
    return []
