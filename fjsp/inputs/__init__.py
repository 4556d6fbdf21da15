"""What all handling of users' input shares: errors, text, safe files and the checking of settings."""
