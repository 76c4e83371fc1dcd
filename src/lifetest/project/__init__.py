"""The project that the workflow builds."""
