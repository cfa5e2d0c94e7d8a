"""Carrying out tasks under limits: a pool asks a guardian, which watches over a worker."""
