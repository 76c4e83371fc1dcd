from importlib.metadata import version

ASSETS = sorted((ROOT / "src/lifetest/report/assets").glob("[!.]*"))
NOTEBOOKS = [f"results/notebooks/{kind}/{name}" for kind, names in NOTEBOOK_JOBS.items() for name in names]
PARTS = {
    "settings": PROJECT.config.model_dump(exclude={"shards", "renderer"}),
    "commit": describe_commit(),
    "version": version("lifetest"),
}
PART_FILES = [*PROJECT.input_files(), *(path for paper in PROJECT.papers.values() for path in paper.prose())]
RENDER_STAMPS = STAMPS.of(
    "report/render", "render_report.py", [RENDERER, renderer_version(RENDERER)], [*report_sources(), *ASSETS]
)


rule notebook_pages:
    """Turn the executed notebooks into pages, to which the report links."""
    input:
        notebooks=[f"{name}.ipynb" for name in NOTEBOOKS],
        stamps=STAMPS.of("report/notebooks", "notebook_pages.py", NOTEBOOKS, ASSETS),
    output:
        [f"{name}.html" for name in NOTEBOOKS],
    log:
        "results/logs/notebook_pages.log",
    benchmark:
        "results/timings/report/notebooks.tsv"
    message:
        "Rendering the executed notebooks"
    script:
        "../scripts/notebook_pages.py"


rule report_parts:
    """Write the computed text, tables and figures that the report includes."""
    input:
        "results/audit/cells.csv",
        expand("results/audit/{paper}", paper=PROJECT.papers),
        expand("results/exhibits/{paper}", paper=EXHIBITS),
        expand("results/data/{name}", name=PROJECT.datasets),
        expand("results/studies/{study}/summary.csv", study=PROJECT.studies),
        stamps=STAMPS.of(
            "report/parts", "report_parts.py", [PARTS, NOTEBOOKS], PART_FILES, study_modules(PROJECT.studies)
        ),
    output:
        directory("results/parts"),
    log:
        "results/logs/report_parts.log",
    benchmark:
        "results/timings/report/parts.tsv"
    priority: 1
    params:
        parts=PARTS,
    message:
        "Writing the report's parts"
    script:
        "../scripts/report_parts.py"


rule render:
    """Render the report as one page. It goes before the PDF, so a failure there leaves it."""
    input:
        "results/parts",
        rules.notebook_pages.output,
        stamps=RENDER_STAMPS,
    output:
        report("results/report/index.html", category="Report", labels={"file": "page"}),
        "results/report/renderer.txt",
    log:
        "results/logs/render.log",
    benchmark:
        "results/timings/report/html.tsv"
    priority: 1
    params:
        renderer=RENDERER,
    message:
        "Rendering the report with {params.renderer}"
    script:
        "../scripts/render_report.py"


rule render_pdf:
    """Set the report for print."""
    input:
        "results/parts",
        rules.notebook_pages.output,
        stamps=RENDER_STAMPS,
    output:
        report("results/report/article.pdf", category="Report", labels={"file": "PDF"}),
    log:
        "results/logs/render_pdf.log",
    benchmark:
        "results/timings/report/pdf.tsv"
    params:
        renderer=RENDERER,
    message:
        "Setting the PDF with {params.renderer}"
    script:
        "../scripts/render_report.py"
