"""Gas processing costs in $/Nm³, from brute force over up to four stages and two recycles."""

BEST_KNOWN = {
    "sweetening": 0.014436,
    "eor": 0.049556,
    "pipeline": 0.016346,
    "two-pure-products": 0.031179,
    "sour-gas": 0.018376,
    "hydrogen": 0.02496,
    "sweetening-published": 0.007332,
    "eor-published": 0.010806,
}
