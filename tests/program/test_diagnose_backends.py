from harness import DATA, Case, entry, main, reference, some


class Reference(Case):
    def test_figures_equal_those_of_posterior_and_coda(self):
        for name in ["four_chains", "many_short_chains", "one_odd_chain"]:
            expected = reference(f"draws/{name}.json")
            if name == "four_chains":
                # coda squares the chains' means, and at 1e7 loses the sixth digit. This is its value for offset - 1e7.
                expected["variables"]["offset"]["psrf"] = 1.00663795188
            result = entry("diagnose", DATA / "draws" / f"{name}.csv", *expected["flags"])
            if "mpsrf" in expected:
                self.assert_relative(result["mpsrf"], expected["mpsrf"], 1e-6)
            for variable, figures in some(expected["variables"].items()):
                for key, value in some(figures.items()):
                    with self.subTest(file=name, variable=variable, key=key):
                        actual = result["variables"][variable][key]
                        pairs = zip(actual, value, strict=False) if isinstance(value, list) else [(actual, value)]
                        for a, b in pairs:
                            self.assert_relative(a, b, 1e-4 if key in ("geweke", "psrf_upper") else 1e-6)


main()
