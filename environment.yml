# conda env create && conda activate lifetest && snakemake
name: lifetest
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11,<3.14
  - click>=8.2
  - matplotlib-base>=3.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pydantic>=2.9
  - pyyaml>=6.0
  - scipy>=1.15
  - statsmodels>=0.14.4
  - sympy>=1.13
  - tqdm>=4.66
  - ipykernel>=6.29
  - jupyterlab>=4.0
  - packaging>=24
  - jinja2>=3.1
  - papermill>=2.6
  - quarto=1.9.38
  - pip
  - pip:
      - pypandoc-binary>=1.15
      - snakemake>=9.10,<10
      - typst>=0.13.2
      - --editable .
