"""Logical models, whose signs follow from their rules."""
