class LimitAnalysis:
    pass
