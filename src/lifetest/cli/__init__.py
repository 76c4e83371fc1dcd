"""The `lifetest` command. Numerical modules load inside each command, so --help is instant."""
