"""Reads objdump's disassembly of `earwitness` for ARM, and checks that its hot loops use NEON."""

import re
import sys
from collections import Counter

# The modules of the metrics that take most of the time of `score`.
HOT = [
    "fft_model::spectrum",
    "fft_model::harmonics",
    "fft_model::ear",
    "fft_model::grouping",
    "fft_model::differences",
    "fft_model::detection",
    "fft_model::similarity",
    "filter_bank::filters",
    "filter_bank::spreading",
    "filter_bank::ear",
    "patterns::adaptation",
    "patterns::loudness",
    "patterns::modulation",
]
# The rest is done once for each call, such as the division after a sum.
LEAST_SHARE = 0.8
FUNCTION = re.compile(r"^[0-9a-f]+ <(.*)>:$")
KERNEL = re.compile(r"<*earwitness_metrics::(\w+::\w+)::.*neon::Neon")
ARITHMETIC = re.compile(r"\tf(?:n?madd|n?msub|n?mul|mla|mls|add|sub|div|sqrt)\t([vsd])")

on_vectors: Counter[str] = Counter()
in_all: Counter[str] = Counter()
module = ""
for line in sys.stdin:
    if function := FUNCTION.match(line):
        module = kernel[1] if (kernel := KERNEL.match(function[1])) else ""
    elif operation := ARITHMETIC.search(line):
        in_all[module] += 1
        on_vectors[module] += operation[1] == "v"

for module in HOT:
    print(f"{module}: {on_vectors[module]} of {in_all[module]} float instructions are on vectors")
if lacking := [module for module in HOT if on_vectors[module] <= LEAST_SHARE * in_all[module]]:
    sys.exit(f"not vectorised: {', '.join(lacking)}")
