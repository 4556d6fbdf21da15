"""The island model: topologies, migration and epochs, with no knowledge of Ray."""
