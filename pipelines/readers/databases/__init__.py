"""In: a database, and the tables or the query to read. Out: typed tables. Each kind of database has one module."""
