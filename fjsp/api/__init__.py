"""The functions that `fjsp` exports and the commands call. `driver` carries out a study: plan, run, track, report."""
