"""The model that weighs hypotheses about a symptom: their features, and the fitted weights."""
