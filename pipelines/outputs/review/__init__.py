"""The audit of recorded classes, the reviewers' decisions, and the changes between runs."""
