"""The public functions in a real Jupyter kernel, which has no ipywidgets."""

import nbclient
import nbformat

import soilbatch
from soilbatch.pipelines.runs.options import Options
from support import write

CELLS = [
    "import pandas as pd, soilbatch\nsoilbatch.run('lab.csv', 'store', dashboard=False)",
    "soilbatch.classify(pd.read_csv('lab.csv'))['uscs_name'].to_frame()",
    "soilbatch.explain('<i>A', 'store')",
    "soilbatch.audit('store')",
    "soilbatch.connect('store').sql('SELECT uscs_name FROM samples').pl()",
    "soilbatch.dashboards.plasticity('store')",
]


def test_results_show_as_html_in_a_notebook(tmp_path):
    write(tmp_path, "lab.csv", "Sample,Gravel,Fines,LL,PL,USCS\n<i>A,0,90,60,25,<i>CL")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    summary, samples, explanation, audit, rows, chart = (
        cell.outputs[-1]["data"]["text/html"] for cell in notebook.cells
    )
    assert "CH" in summary
    assert all("Fat clay" in shown for shown in (samples, explanation, rows))
    assert "&lt;i&gt;CL" in audit
    assert "<i>" not in summary + explanation + audit
    assert "vega" in chart


def test_help_lists_every_option():
    for function in (soilbatch.classify, soilbatch.run):
        assert [name for name in Options.__annotations__ if f" {name}: " not in function.__doc__] == []
