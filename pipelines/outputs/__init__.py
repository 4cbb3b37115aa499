"""In: a store. Out: what people take away, which is exports, query results, the audit, explanations and pages."""
