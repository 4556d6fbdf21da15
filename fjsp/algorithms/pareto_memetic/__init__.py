"""Our method for fronts, which is built on the parts of `tabu-memetic`."""
