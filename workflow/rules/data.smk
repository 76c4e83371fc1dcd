rule dataset:
    """Fit every family to a data set."""
    input:
        stamps=lambda w: DATASETS[w.dataset].stamps,
    output:
        report(
            directory("results/data/{dataset}"),
            patterns=["{figure}.svg"],
            category="Data sets",
            labels={"data set": "{dataset}", "figure": "{figure}"},
        ),
        notebook="results/notebooks/data/{dataset}.ipynb",
    log:
        "results/logs/data/{dataset}.log",
    benchmark:
        "results/timings/data/{dataset}.tsv"
    priority: 2
    params:
        template="notebooks/data.ipynb",
        parameters=lambda w: DATASETS[w.dataset].parameters,
    message:
        "Data set {wildcards.dataset}"
    script:
        "../scripts/run_notebook.py"


rule exhibits:
    """Draw a paper's figures, and compute results beyond those that it prints."""
    input:
        stamps=lambda w: EXHIBITS[w.paper].stamps,
    output:
        directory("results/exhibits/{paper}"),
        notebook="results/notebooks/exhibits/{paper}.ipynb",
    log:
        "results/logs/exhibits/{paper}.log",
    benchmark:
        "results/timings/exhibits/{paper}.tsv"
    wildcard_constraints:
        paper=one_of(EXHIBITS),
    params:
        template="notebooks/exhibits.ipynb",
        parameters=lambda w: EXHIBITS[w.paper].parameters,
    message:
        "Figures of the {wildcards.paper} paper"
    script:
        "../scripts/run_notebook.py"


rule worked_notebook:
    """Run a paper's own notebook, in a copy of the paper's folder."""
    input:
        stamps=lambda w: WORKED[w.paper].stamps,
    output:
        notebook="results/notebooks/papers/{paper}.ipynb",
    log:
        "results/logs/papers/{paper}.log",
    benchmark:
        "results/timings/papers/{paper}.tsv"
    wildcard_constraints:
        paper=one_of(WORKED),
    params:
        parameters=lambda w: WORKED[w.paper].parameters,
    message:
        "Worked notebook of the {wildcards.paper} paper"
    script:
        "../scripts/run_worked_notebook.py"
