"""The hand side: beam theory, statics and handbook factors. It never sees `fea.solid`."""
