"""Reduced ordered binary decision diagrams (Bryant 1986): just what `influence` needs."""

import sys

ONE = 1
"""A function is a node's number, and its negation the negative: -ONE is false."""


class TooLargeError(Exception):
    """The diagram has used up its steps."""


class Diagram:
    """Functions of the variables 0, 1, ..., tested in that order. No routine recurses."""

    def __init__(self, steps: int) -> None:
        self._steps = steps
        constant = (sys.maxsize, ONE, ONE)
        self.nodes = {ONE: constant, -ONE: constant}
        """The variable that a function tests first, and what is left when it is 0 and 1."""
        self._unique: dict[tuple[int, int, int], int] = {}
        self._products: dict[tuple[int, int], int] = {}

    def node(self, variable: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = variable, low, high
        found = self._unique.get(key)
        if found is None:
            found = len(self.nodes)
            negation = variable, -low, -high
            self._unique[key], self._unique[negation] = found, -found
            self.nodes[found], self.nodes[-found] = key, negation
        return found

    def both(self, f: int, g: int) -> int:
        """The AND of two functions."""
        nodes, products = self.nodes, self._products
        results: list[int] = []
        # The third item is the variable to join two finished halves on, or -1 before the split.
        tasks = [(f, g, -1)]
        while tasks:
            f, g, variable = tasks.pop()
            if variable >= 0:
                high = results.pop()
                results[-1] = products[f, g] = self.node(variable, results[-1], high)
            elif f == -g or f == -ONE or g == -ONE:
                results.append(-ONE)
            elif f in (g, ONE):
                results.append(g)
            elif g == ONE:
                results.append(f)
            elif known := products.get((f, g)):
                results.append(known)
            elif len(products) > self._steps:
                raise TooLargeError
            else:
                (x, f0, f1), (y, g0, g1) = nodes[f], nodes[g]
                if x < y:
                    tasks += ((f, g, x), (f1, g, -1), (f0, g, -1))
                elif y < x:
                    tasks += ((f, g, y), (f, g1, -1), (f, g0, -1))
                else:
                    tasks += ((f, g, x), (f1, g1, -1), (f0, g0, -1))
        return results[0]
