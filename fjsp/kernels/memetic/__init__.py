"""The population of `tabu-memetic`: its founders, its children and its rounds."""
