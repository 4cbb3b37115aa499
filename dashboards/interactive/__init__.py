"""The dashboard's page, with the scripts that select and search its samples."""
