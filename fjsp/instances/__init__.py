"""Where instances come from: the layouts of files, the generators and the catalogue."""
