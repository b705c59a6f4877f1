"""The problem: instances, schedules, the verifier and the lower bound."""
