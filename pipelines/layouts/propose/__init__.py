"""From a grid to the plans that could read it: its tables, down or across, and its forms."""
