"""The paper's whole study, against its tables. Run: python tests/benchmarks/whole_study.py"""

import time

import rfunc

start = time.perf_counter()
study = rfunc.run_study()
print(f"{study} in {time.perf_counter() - start:.0f} s")
both = study.beside_paper()
ours, paper = (both.xs(source, axis=1, level=1) for source in ("ours", "paper"))
rates, ratios = (ours - paper).filter(regex="^p").abs(), 100 * (ours / paper - 1).filter(regex="^a").abs()
for name, gaps in (("success rate, in points", rates), ("area ratio, in percent", ratios)):
    print(f"Largest difference in {name}, by |Γ|:", gaps.max(axis=1).groupby("gamma").max().round(2).to_dict())
    print("  at", gaps.stack().idxmax(), "of", len(gaps), "rows")
rows = study.scenarios
for method, holds in (("p1", rows.n > 0), ("p2", rows.kappa == 0), ("p3", (rows.kappa == 0) & (rows.rho == 0))):
    print(f"Lowest {method} where its assumptions hold: {100 * rows[method][holds].min():.2f} %")
