"""Studies: their files, their replicates, and the summary of each measure."""
