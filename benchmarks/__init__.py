"""Speed, memory and quality measurements; see docs/background/benchmarks.md."""
