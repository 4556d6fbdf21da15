"""The protocol that every algorithm follows, and the machinery that runs, stops and pauses one search."""
