"""One module a VaR model. Each is imported only when one of its methods runs."""
