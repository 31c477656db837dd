"""Recomputes the tests in each NAME.json of a folder from the runs in NAME.db."""

import json
import sqlite3
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.multitest import multipletests

checked = Counter()


def agree(test, row, **expected):
    for key, value in expected.items():
        # Even tiny p-values must agree in their leading digits.
        floor = 1e-300 if key.endswith("p") else 1e-9
        close = np.isclose(row[key], value, rtol=1e-6, atol=floor)
        assert close, f"{test} {key}: expected {value} in {row}"
        checked[test] += 1


def paired(table, rpd, _settings):
    for row in table["rows"]:
        a, b = rpd[row["a"]].to_numpy(), rpd[row["b"]].to_numpy()
        differences = a - b
        agree("t", row, instances=len(a), mean_difference=differences.mean())
        if row["t"] is None:
            assert np.allclose(differences, differences[0])
        else:
            test = stats.ttest_rel(a, b)
            low, high = test.confidence_interval()
            agree("t", row, t=test.statistic, t_p=test.pvalue)
            agree("t", row, ci_low=low, ci_high=high, sd=differences.std(ddof=1))
        sizes = np.abs(differences[differences != 0])
        kind = "wilcoxon"
        kind += " with zeros" if len(sizes) < len(a) else ""
        kind += " with ties" if len(set(sizes)) < len(sizes) else ""
        test = stats.wilcoxon(a, b)
        agree(kind, row, wilcoxon_w=test.statistic, wilcoxon_p=test.pvalue)


def friedman(table, rpd, _settings):
    test = stats.friedmanchisquare(*rpd.to_numpy().T)
    agree("friedman", table["rows"][0], chi_squared=test.statistic, p=test.pvalue)


def holm(table, rpd, _settings):
    n, k = rpd.shape
    ranks = rpd.rank(axis=1).mean()
    control, *rows = table["rows"]
    agree("holm", control, mean_rank=ranks.min())
    others = ranks[[row["algorithm"] for row in rows]].to_numpy()
    z = (others - ranks.min()) / np.sqrt(k * (k + 1) / (6 * n))
    p = 2 * stats.norm.sf(z)
    adjusted = multipletests(p, method="holm")[1]
    for i, row in enumerate(rows):
        agree("holm", row, mean_rank=others[i], z=z[i], p=p[i], holm_p=adjusted[i])


def kruskal_wallis(table, rpd, settings):
    for row in table["rows"]:
        groups = {}
        for label, setting in settings.items():
            if row["parameter"] in setting:
                groups.setdefault(setting[row["parameter"]], []).extend(rpd[label])
        test = stats.kruskal(*groups.values())
        agree("kruskal", row, h=test.statistic, p=test.pvalue, df=len(groups) - 1)


def anova(table, rpd, _settings):
    *blocked, one_way = table["rows"]
    test = stats.f_oneway(*rpd.to_numpy().T)
    agree("anova", one_way, f=test.statistic, p=test.pvalue)
    if len(rpd) > 1000:
        # A model with a term for each instance would not fit in memory.
        for row in blocked[:2]:
            agree("anova", row, p=stats.f.sf(row["f"], row["df"], blocked[2]["df"]))
        return
    data = rpd.stack().rename("rpd").reset_index()
    model = anova_lm(ols("rpd ~ C(label) + C(instance)", data).fit())
    for row, (_, line) in zip(blocked, model.iterrows(), strict=True):
        agree("anova", row, sum_of_squares=line["sum_sq"], df=line["df"])
        if row["source"] != "residual":
            agree("anova", row, f=line["F"], p=line["PR(>F)"])
    residual = model.loc["Residual"]
    error = np.sqrt(2 * residual["mean_sq"] / len(rpd))
    agree("lsd", blocked[0], lsd=stats.t.ppf(0.975, residual["df"]) * error)


def check(path):
    report = json.loads(path.read_text())
    query = """SELECT instance, label, 100.0 * (avg(value) - best_known) / best_known AS rpd
               FROM runs GROUP BY 1, 2"""
    runs = pd.read_sql(query, sqlite3.connect(path.with_suffix(".db")))
    rpd = runs.pivot(index="instance", columns="label", values="rpd")
    settings = {entry["label"]: entry["settings"] for entry in report["algorithms"]}
    tests = {
        test.__name__: test for test in [paired, friedman, holm, kruskal_wallis, anova]
    }
    assert len(report["tables"]) >= 4, f"{path} lacks tests"
    for table in report["tables"]:
        tests[table["id"]](table, rpd, settings)


if __name__ == "__main__":
    paths = sorted(Path(sys.argv[1]).glob("*.json"))
    for path in paths:
        check(path)
    assert len(checked) == 10, f"some kind of test was never made: {checked}"
    print(f"{len(paths)} reports, {checked.total()} figures agree: {dict(checked)}")
