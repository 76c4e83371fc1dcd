rule shard:
    """Simulate one share of the blocks of a large study."""
    input:
        stamps=lambda w: SHARDS[w.study].stamps,
    output:
        "results/shards/{study}/{shard}-of-{shards}.json",
    log:
        "results/logs/shards/{study}/{shard}-of-{shards}.log",
    benchmark:
        "results/timings/shards/{study}/{shard}-of-{shards}.tsv"
    wildcard_constraints:
        study=one_of(SHARDS),
        shard=r"\d+",
        shards=r"\d+",
    priority: 3
    params:
        parameters=lambda w: SHARDS[w.study].parameters,
    message:
        "Simulating {wildcards.study}, shard {wildcards.shard} of {wildcards.shards} (from 0)"
    script:
        "../scripts/run_shard.py"


rule study:
    """Simulate a study, or merge its shards, and summarise it."""
    input:
        shards=lambda w: STUDIES[w.study].parameters["shards"],
        stamps=lambda w: STUDIES[w.study].stamps,
    output:
        report("results/studies/{study}/summary.csv", category="Studies", labels={"study": "{study}"}),
        "results/studies/{study}/tallies.json",
        "results/synthetic/{study}.json",
        notebook="results/notebooks/studies/{study}.ipynb",
    log:
        "results/logs/studies/{study}.log",
    benchmark:
        "results/timings/studies/{study}.tsv"
    priority: 2
    params:
        template="notebooks/study.ipynb",
        parameters=lambda w: STUDIES[w.study].parameters,
    message:
        "Study {wildcards.study}"
    script:
        "../scripts/run_notebook.py"
