"""The tables of a case file, as pydantic models. They check values; `fea.case.build` checks sense."""
