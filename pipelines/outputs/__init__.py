"""In: a store. Out: exports, query results, the audit, explanations and pages."""
