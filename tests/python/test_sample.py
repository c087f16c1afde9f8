"""Uses the wheel of sample.R."""

import contextlib
import datetime
import inspect
import io
import multiprocessing
import pickle
import threading
import time
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import sample
from numpy.testing import assert_allclose, assert_array_equal


class Values(unittest.TestCase):
    def test_every_layout_and_type_of_element_gives_the_same_sums(self):
        grid = np.arange(24.0).reshape(4, 6)
        unaligned = np.frombuffer(b"\0" + grid.tobytes(), float, offset=1).reshape(4, 6)
        layouts = [grid, grid.T, grid[::-1, ::2], np.broadcast_to(grid[0], (3, 6)), unaligned, grid[:0], grid[:1, :1]]
        kinds = [grid.astype(kind) for kind in (">f8", np.float32, np.int64, np.uint8, bool, object)]
        for array in layouts + kinds:
            assert_array_equal(sample.column_sums(array), array.astype(float).sum(0), strict=True)
        for other in (grid.tolist(), pd.DataFrame(grid), pa.table(list(grid.T), list("abcdef"))):
            assert_array_equal(sample.column_sums(other, weight_by=2), 2 * grid.sum(0))
        cube = np.arange(24).reshape(2, 3, 4)
        assert_array_equal(sample.layer(cube, lambda_=2), cube[:, :, 1])
        assert_array_equal(sample.layer(cube, **{"lambda": 4.0}), cube[:, :, 3])

    def test_hints_make_columns_and_rows(self):
        result = sample.first(np.array([3.0, 4.0]), [1, 2, 3])
        self.assertEqual((result["x"].shape, result["row"].shape, result["top"]), ((2, 1), (1, 3), 3.0))

    def test_undeclared_arguments(self):
        cases = [
            (1, "1"),
            (True, "TRUE"),
            (None, "NULL"),
            (np.int32(2), "2L"),
            (1 + 2j, "1+2i"),
            (b"\x01", "as.raw(0x01)"),
            ([1.5, None], "c(1.5, NA)"),
            (["a", None], 'c("a", NA)'),
            ([1, "a"], 'list(1, "a")'),
            ({"a": {"b": [True, False]}}, "list(a = list(b = c(TRUE, FALSE)))"),
            (np.ma.masked_equal([1, 2], 2), "c(1L, NA)"),
            (pa.array([1, None]), "c(1L, NA)"),
            (datetime.timedelta(minutes=1), 'structure(60, class = "difftime", units = "secs")'),
            (pd.cut([1], [0, 2]), 'structure(1L, levels = "(0, 2]", class = c("ordered", "factor"))'),
            (np.array([2**40]), "1099511627776"),
            (datetime.date(1970, 1, 3), 'structure(2, class = "Date")'),
        ]
        for value, expected in cases:
            self.assertEqual(sample.shown(value), expected)

    def test_results(self):
        for value in (1.5, True, "é", None, 2j, {"a": [1.0, "b"]}, np.datetime64("2020-02-29")):
            self.assertEqual(sample.same(value), value)
        for array in (np.array([["a", "b"], ["c", "d"]]), np.eye(2, dtype=bool), np.arange(8).reshape(2, 2, 2) * 1j):
            assert_array_equal(sample.same(array), array)
        self.assertEqual(sample.same([True, None]).tolist(), [True, None])
        given = np.ones(3)
        sample.same(given)[0] = 5
        self.assertEqual(given[0], 1)
        self.assertEqual(sample.gather(1, 2, z=3, last=4), {"first": 1, "dots": {0: 2, "z": 3}, "last": 4})
        self.assertEqual(sample.gather(first=1), {"first": 1, "dots": [], "last": "end"})
        result = sample.lengths_of({"name": "x", "groups": [[1, 2], np.zeros(3)]})
        self.assertEqual((result["name"], result["lengths"].tolist()), ("x", [2, 3]))

    def test_tables(self):
        columns = {"group": ["b", "a", "b", None], "x": [1, 2, 4, 8]}
        arrow = pa.table(columns)
        encoded = [pa.table({**columns, "group": pa.array(columns["group"]).dictionary_encode()}).slice(2)]
        chunked = pa.concat_tables(
            [encoded[0], pa.table({"group": pa.array(["a", "b"]).dictionary_encode(), "x": [2, 1]})]
        )
        frame = pd.DataFrame(columns)
        for table in (columns, frame, frame.astype({"group": "category", "x": "Int64"}), arrow, chunked):
            means = sample.mean_by(table)
            self.assertEqual(dict(zip(means["group"], means["x"], strict=True)), {"a": 2, "b": 2.5})

    def test_pandas_and_arrow_agree_on_every_column(self):
        times = pd.to_datetime(["2020-01-01 00:00:00", "1960-06-01 12:00:00.5", None], format="ISO8601")
        frame = pd.DataFrame(
            {
                "flag": pd.array([True, False, None]),
                "small": pd.array([1, -2, None], "Int8"),
                "large": [0, 2**40, -1],
                "number": [0.5, 1.5, np.nan],
                "text": ["", "a string of more than twelve bytes", None],
                "grade": pd.Categorical(["low", "high", None], ["low", "high"], ordered=True),
                "day": [datetime.date(2020, 1, 1), datetime.date(1960, 1, 1), None],
                "time": times,
                "local": times.tz_localize("UTC").tz_convert("Europe/Paris"),
                "offset": times.tz_localize("+05:30"),
                "wait": pd.to_timedelta([1, 90, None], unit="s"),
            }
        )
        arrow = pa.Table.from_pandas(frame)
        views = arrow.set_column(4, "text", arrow["text"].cast(pa.string_view()))
        for start in (0, 1):
            for table in (arrow, views):
                self.assertEqual(sample.shown(table.slice(start)), sample.shown(frame[start:]))
        back = sample.same(arrow)
        assert_array_equal(back["time"], times.to_numpy())
        self.assertEqual((back["grade"].tolist(), back["small"].tolist()), (["low", "high", None], [1, -2, None]))


class Calls(unittest.TestCase):
    def test_bad_calls_say_what_is_wrong(self):
        cases = [
            (TypeError, "missing the argument 'X'", sample.column_sums),
            (TypeError, "unexpected keyword argument 'y'", lambda: sample.same(y=1)),
            (TypeError, "multiple values", lambda: sample.same(1, x=1)),
            (TypeError, "takes 1 positional", lambda: sample.same(1, 2)),
            (TypeError, "`X` must be double, not str", lambda: sample.column_sums([["a"]])),
            (TypeError, "`X` must be double, not complex", lambda: sample.column_sums(np.eye(2) * 1j)),
            (TypeError, "`X` must be an array", lambda: sample.column_sums(None)),
            (TypeError, "`X` must hold only", lambda: sample.column_sums([[1, 2], [3]])),
            (TypeError, "`x` must hold only", lambda: sample.same(object())),
            (TypeError, "zero", lambda: sample.same("a\0b")),
            (TypeError, "must be a callable", lambda: sample.minimise(1, [1])),
            (ValueError, "whole numbers", lambda: sample.layer(np.ones((1, 1, 1)), 1.5)),
            (ValueError, "beyond 2", lambda: sample.same(2**53 + 1)),
            (sample.RError, "must have 2 dimensions", lambda: sample.column_sums(np.ones(3))),
            (sample.RError, "must have an element `x`", lambda: sample.mean_by({"group": ["a"]})),
            (sample.RError, "has length 2", lambda: sample.mean_by({"group": ["a"], "x": [1, 2]})),
            (sample.RError, "^no good$", sample.fail),
            (sample.RError, r"`result\$f` is of type 'closure'", sample.closure),
        ]
        for kind, words, call in cases:
            with self.subTest(words), self.assertRaisesRegex(kind, words):
                call()
        endless = []
        endless.append(endless)
        self.assertRaises((sample.RError, RecursionError), sample.same, endless)

    def test_callables(self):
        with sample.Handle() as handle:
            for owner in (sample, handle):
                threads = set()

                def distance(x, threads=threads):
                    threads.add(threading.get_ident())
                    return ((x - [3, -1]) ** 2).sum() + 0 * sample.same(1)

                assert_allclose(owner.minimise(distance, [0, 0]), [3, -1], atol=1e-5)
                self.assertEqual(threads, {threading.get_ident()})
                self.assertRaises(ZeroDivisionError, owner.minimise, lambda x: 1 // 0, [0])
                self.assertEqual(owner.attempt(lambda a, b: f"{a} {b}"), "1.0 two")
                self.assertEqual(owner.attempt(lambda a, b: {}[b]), "KeyError: 'two'")

                def interrupt(a, b):
                    raise KeyboardInterrupt

                self.assertRaises(KeyboardInterrupt, owner.attempt, interrupt)
            self.assertIn("its own call", handle.attempt(lambda a, b: handle.tick()))

    def test_output_and_warnings(self):
        out, err = io.StringIO(), io.StringIO()
        for owner in (sample, sample.Handle()):
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                with self.assertWarnsRegex(sample.RWarning, "^careful$") as caught:
                    owner.chatter()
                with warnings.catch_warnings(action="error"):
                    self.assertRaises(sample.RWarning, owner.chatter)
            self.assertEqual(caught.filename, __file__)
        self.assertEqual((out.getvalue(), err.getvalue()), ("out\n" * 4, "note\n" * 4))

    def test_the_lock_is_released(self):
        napping = threading.Thread(target=sample.nap, args=(3600,), daemon=True)
        napping.start()
        time.sleep(0.2)
        self.assertTrue(napping.is_alive())

    def test_handles_keep_their_state_on_any_thread(self):
        first, second = sample.Handle(), sample.Handle()
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(sorted(pool.map(lambda _: first.tick(), range(100))), list(range(1, 101)))
        second.set_seed(42)
        self.assertEqual((second.tick(), round(second.draw(), 6), second.close_()), (1, 0.914806, "mine"))
        self.assertRaises(TypeError, pickle.dumps, first)
        first.close()
        self.assertRaisesRegex(sample.RError, "closed", first.tick)

    def test_functions_pickle_and_describe_themselves(self):
        self.assertIs(pickle.loads(pickle.dumps(sample.column_sums)), sample.column_sums)
        self.assertEqual(list(inspect.signature(sample.gather).parameters), ["first", "args", "last", "kwargs"])
        self.assertEqual(sample.same.__doc__, 'Gives its argument back. A "quote", a \\backslash and """ stay text.')
        self.assertIn("X: double(n, k)", sample.column_sums.__doc__)

    def test_forked_workers_part_from_an_unseeded_stream_only(self):
        def draws_of_children(seed):
            sample.draw() if seed is None else sample.set_seed(seed)
            with multiprocessing.get_context("fork").Pool(1) as one, multiprocessing.get_context("fork").Pool(1) as two:
                return {one.apply(sample.draw), two.apply(sample.draw), sample.draw()}

        # A new thread has not been seeded by another test.
        with ThreadPoolExecutor(1) as pool:
            self.assertEqual([len(draws) for draws in pool.map(draws_of_children, [None, 1])], [3, 1])


if __name__ == "__main__":
    unittest.main()
