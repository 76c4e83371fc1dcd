"""Turn what the DAG computed into the parts that the Quarto project includes."""
