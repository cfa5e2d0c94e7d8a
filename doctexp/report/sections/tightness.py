def section(evidence):
    return None
