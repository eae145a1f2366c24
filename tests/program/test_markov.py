from harness import Case, codes, entry, main, run


class Markov(Case):
    def analyse(self, text, *flags):
        return entry("markov", self.write("chain.csv", text), *flags)

    def assert_all_close(self, actual, expected, tolerance=1e-12):
        for a, b in zip(actual, expected, strict=True):
            self.assertAlmostEqual(a, b, delta=tolerance)

    def test_textbook_chains(self):
        self.assert_all_close(self.analyse(".75,.25\n.125,.875\n")["stationary"], [1 / 3, 2 / 3])
        result = self.analyse("3/4 1/4 0\n1/8 2/3 5/24\n0 1/6 5/6\n", "--steps", 2)
        self.assert_all_close(result["stationary"], [2 / 11, 4 / 11, 5 / 11])
        self.assert_all_close(result["power"][0], [19 / 32, 17 / 48, 5 / 96])
        self.assertEqual((result["irreducible"], result["period"], result["reversible"]), (True, 1, True))
        six = ".5 .5 0 0 0 0\n.25 .5 .25 0 0 0\n0 .25 .5 .25 0 0\n0 0 .25 .5 .25 0\n0 0 0 .25 .5 .25\n0 0 0 0 .5 .5\n"
        self.assert_all_close(self.analyse(six)["stationary"], [0.1, 0.2, 0.2, 0.2, 0.2, 0.1])
        result = self.analyse(".5,.5,0\n.6,0,.4\n.5,0,.5\n", "--steps", 3, "--initial", "1/3,1/3,1/3")
        self.assert_all_close(result["distribution"], [0.526667, 0.258333, 0.215], 1e-6)
        self.assertFalse(result["reversible"])

    def test_counts_with_names(self):
        for text in [
            ",wet,dry\nwet,418,256\ndry,256,884\n",
            "from;wet;dry\ndry;256;884\nwet;418;256\n",
            "wet dry\n418 256\n256 884\n",
            "wet,dry,from,note\n418,256,wet,ok\n256,884,dry,ok\n",
        ]:
            result = self.analyse(text, "--counts")
            self.assertEqual(result["states"], ["wet", "dry"])
            self.assert_all_close(result["matrix"][0] + result["matrix"][1], [0.6202, 0.3798, 0.2246, 0.7754], 5e-5)

    def test_sequences(self):
        for text in [
            "a a b a b b",
            "a,a,b\na,b,b\n",
            "sky\na\na\nb\na\nb\nb\n",
            "Weather\n\nsky,\na,\na,\nb,\na,\nb,\nb,\n",
            "sky;note\na;ok\na;ok\nb;ok\na;ok\nb;ok\nb;ok\n",
            "day,sky\n1,a\n2,a\n3,b\n4,a\n5,b\n6,b\n",
        ]:
            self.assertEqual(self.analyse(text, "--sequence")["matrix"], [[1 / 3, 2 / 3], [0.5, 0.5]], text)

    def test_periodic_and_reducible_chains(self):
        self.assertEqual(self.analyse("0 1 0\n0 0 1\n1 0 0\n")["period"], 3)
        result = self.analyse(
            "1 0 0 0\n.25 .25 .5 0\n0 0 0 1\n0 0 1 0\n", "--simulate", 100, "--initial", "0,1,0,0", "--seed", 1
        )
        self.assertEqual((result["irreducible"], result["stationary"]), (False, None))
        self.assertEqual(
            [(c["states"], c["stationary"], c["period"]) for c in result["classes"]],
            [(["1"], [1, 0, 0, 0], 1), (["3", "4"], [0, 0, 0.5, 0.5], 2)],
        )
        self.assertAlmostEqual(result["exact"]["1"], 1 / 3)
        self.assert_estimates(result["variables"]["1"], 1 / 3)

    def test_rounded_rows_are_rescaled_with_a_note(self):
        result = self.analyse(".333,.333,.333\n.5,.5,0\n0,0,1\n")
        self.assertIn("renormalised", codes(result))
        self.assert_all_close(result["matrix"][0], [1 / 3] * 3)

    def test_the_table_shows_the_law(self):
        self.assertRegex(
            run("markov", self.write("c.csv", ".75,.25\n.125,.875\n")).stdout, r"stationary +0.333333 +0.666667"
        )

    def test_bad_input_is_named(self):
        for words, text, *flags in [
            (["row 2", "0.9"], ".5,.5\n.5,.4\n"),
            (["chain.csv:2", "negative"], ".5,.5\n1.5,-.5\n"),
            (["square"], ".5,.5,0\n.5,.5,0\n"),
            (["transpose"], ".9,.3\n.1,.7\n"),
            (["too few"], "0,0\n0,0\n", "--counts"),
            (["too few"], "a\n", "--sequence"),
            (["--initial", "2"], ".5,.5\n.5,.5\n", "--initial", "1"),
        ]:
            with self.subTest(text):
                self.assert_refused(words, "markov", self.write("chain.csv", text), *flags)


main()
