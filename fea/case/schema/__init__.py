"""The tables of a case file, in pydantic. They check values; `fea.case.compose` checks sense."""
