"""Choosing a way for each stage under the rules, when each way has a cost of its own."""
