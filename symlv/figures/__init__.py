"""Figures. The worker turns a `Request` into a `Sheet` of plain data, and `draw` puts that on axes.

Importing this package, `ask`, `request` or `scene` loads neither numpy nor matplotlib.
"""
