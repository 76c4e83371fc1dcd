"""What every package uses: arrays, limits, files, and numbers as typed and as shown."""
