"""In: the parameters of a batch. Out: its classes and verdicts. These modules only feed and run `sql/engine/steps/`."""
