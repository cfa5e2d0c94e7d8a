"""Importing this compiles every loop, so that no solve has to."""

from doctexp.bounds.loops import placements, relaxation, searches, separation
from doctexp.bounds.loops.searches import grow_ball

__all__ = ["grow_ball", "placements", "relaxation", "searches", "separation"]
