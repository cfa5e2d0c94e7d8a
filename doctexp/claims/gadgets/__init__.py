"""The statements on clocks, consistent colorings and synchronizers."""
