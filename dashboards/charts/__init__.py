"""The altair charts, which the dashboard, the report and notebooks share. `panels.py` lists them."""
