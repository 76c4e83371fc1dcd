"""What a test will yield before it is run, and which test to run."""
