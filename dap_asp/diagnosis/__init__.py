"""From a symptom to its cause: questions, verdicts, suspects and repairs."""
