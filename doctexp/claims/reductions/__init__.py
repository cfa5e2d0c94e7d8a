"""The statements on the reductions: the introduction, Sections 3.1, 3.5 and 3.6, and Section 4."""
