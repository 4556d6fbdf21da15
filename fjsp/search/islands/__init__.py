"""The island model: topologies, migration and synchronous epochs. It knows nothing of Ray."""
