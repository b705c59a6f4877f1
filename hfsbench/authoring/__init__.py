"""Help for plugin authors: scaffolding and the conformance suite."""
