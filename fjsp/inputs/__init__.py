"""What every reader of users' input shares: errors, text decoding and the checking of settings."""
