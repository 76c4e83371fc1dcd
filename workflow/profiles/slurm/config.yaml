# ./run --profile workflow/profiles/slurm
# Add slurm_account and slurm_partition under default-resources if your cluster needs them.
executor: slurm
jobs: 50
latency-wait: 60
default-resources: {mem_mb: 1024, runtime: 15}
set-resources:
  shard: {runtime: 60}
  study: {runtime: 180}
  dataset: {mem_mb: 2048, runtime: 30}
  render: {mem_mb: 2048}
  render_pdf: {mem_mb: 2048}
