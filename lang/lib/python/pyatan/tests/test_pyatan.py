"""These need athanor on PATH, which go test ./cmd/athanor sees to."""

import contextlib
import io
import itertools
import os
import pathlib
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
import threading
import unittest
from fractions import Fraction
from unittest import mock

import pyatan
from pyatan import _process

SCRIPT = """
vector seen;
function note(string word, int n) { seen.push([word, n + 1]); return(seen); }
function same(self x) { return(x); }
function kind(self x) { return(x.type()); }
function arguments() { return(_args); }
function shout(string s) { print(s); printerr("!"); }
function fail() { raise("né: no such word"); }
function quit() { _exit(4); }
function endless() { vector v; v.push(v); return(v); }
function spin() { println("spinning"); pause(0); while (true) {} }
file log;
function write(string path) { log.openwrite(path); log.write("kept"); }
private function secret() { return(1); }
"""


class Case(unittest.TestCase):
    def save(self, text):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = pathlib.Path(folder.name, "a script.atn")
        path.write_text(text, encoding="utf-8")
        return path

    def load(self, *arguments):
        script = pyatan.load(self.save(SCRIPT), *arguments)
        self.addCleanup(script.close)
        return script

    def tearDown(self):
        self.doCleanups()
        running = [p for p in _process._processes if p._child.poll() is None]
        self.assertEqual(running, [])


class Scripts(Case):
    def test_calls_share_the_scripts_state(self):
        h = self.load("-x  y")
        self.assertEqual(pyatan.execute(h, "note", ["a", "1"]), [["a", 2]])
        self.assertEqual(h.note("b", 2), [["a", 2], ["b", 3]])
        self.assertEqual(h.arguments(), ["-x", "y"])

    def test_mapping(self):
        names = {"pyatan": pyatan, "path": self.save(SCRIPT)}
        exec("pyatan.load(path, '', 1); got = note('a', 0)", names)
        self.assertEqual(names["got"], [["a", 1]])
        self.assertNotIn("secret", names)
        names.clear()  # which ends the script

    def test_values(self):
        h = self.load()
        deep = []
        for _ in range(198):
            deep = [deep]
        for value in (
            None, True, -2**63, 0.1 + 0.2, "日本\0\udcff", b"\xff", deep,
            Fraction(10**30, 7), {"b": [1], "a": {}}, {2: 1}, "x" * 10**6,
        ):
            self.assertEqual(repr(h.same(value)), repr(value))
        self.assertEqual(h.kind((1, 2)), "vector")
        self.assertRaises(ValueError, h.same, [deep])
        self.assertRaises(TypeError, h.same, object())
        self.assertRaisesRegex(pyatan.Error, "holds itself", h.endless)

    def test_prints_go_to_pythons_streams(self):
        h, out, err = self.load(), io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            h.shout("日" * 20000)
        self.assertEqual((out.getvalue(), err.getvalue()), ("日" * 20000, "!"))

    def test_errors(self):
        h = self.load()
        self.assertRaisesRegex(pyatan.Error, r"atn:8:\d+: né: no such", h.fail)
        with self.assertRaisesRegex(pyatan.Error, "no public function"):
            pyatan.execute(h, "secret")
        self.assertFalse(hasattr(h, "secret"))
        self.assertEqual(h.same(1), 1)
        self.assertRaisesRegex(pyatan.Error, "exit status 4", h.quit)
        self.assertRaises(pyatan.Error, h.same, 1)

    def test_scripts_that_do_not_start(self):
        for path, want in (
            (self.save("int n = m;"), "atn:1:9"),
            (self.save('raise("early");'), "early"),
            ("-missing.atn", "-missing.atn"),
        ):
            self.assertRaisesRegex(pyatan.Error, want, pyatan.load, path)
        with mock.patch.dict(os.environ, ATHANOR_COMMAND="no-such-athanor"):
            self.assertRaisesRegex(pyatan.Error, "PATH", pyatan.load, "a.atn")

    def test_closing_writes_the_scripts_files(self):
        path = self.save("")
        with self.load() as h:
            h.write(path)
        self.assertEqual(path.read_text(), "kept")
        self.assertRaisesRegex(pyatan.Error, "closed", h.same, 1)

    def test_a_call_ends_with_its_process(self):
        for end, want in (
            (lambda h: h._connection.process._child.kill(), "has ended"),
            (lambda h: h.close(), "was closed"),
        ):
            h = self.load()
            ender = threading.Thread(target=end, args=(h,))
            with mock.patch("sys.stdout") as stdout:
                stdout.write = lambda text: text and ender.start()
                self.assertRaisesRegex(pyatan.Error, want, h.spin)
            ender.join()

    @unittest.skipUnless(hasattr(os, "fork"), "needs fork")
    def test_a_fork_cannot_use_its_parents_script(self):
        h = self.load()
        if (pid := os.fork()) == 0:
            try:
                h.same(1)
            except pyatan.Error:
                os._exit(0)
            finally:
                os._exit(1)
        self.assertEqual((os.waitpid(pid, 0)[1], h.same(2)), (0, 2))

    @unittest.skipUnless(hasattr(os, "mkfifo"), "needs named pipes")
    def test_python_does_not_outlive_a_killed_athanor(self):
        path = self.save("""python p(_args[0]); p.execute("exec", @"
import time
held = open(path, "w")
print("ready", file=held, flush=True)
time.sleep(60)
print("alive", file=held, flush=True)
"@, {"path": _args[1]});""")
        fifo = path.with_name("fifo")
        os.mkfifo(fifo)
        command = ["athanor", "run", path, sys.executable, fifo]
        with subprocess.Popen(command) as athanor, open(fifo) as held:
            self.assertEqual(held.readline(), "ready\n")
            athanor.send_signal(signal.SIGKILL)
            self.assertEqual(held.read(), "")


class Annotate(Case):
    def test_each_text_gets_its_sentences(self):
        texts = ["", 'Zoë said "hi".\n\nWe left.', " \n", "Dogs bark.", ""]
        documents = list(pyatan.annotate(texts))
        self.assertEqual([len(d) for d in documents], [0, 2, 0, 1, 0])
        for text, sentences in zip(texts, documents):
            for word in (w for s in sentences for w in s["words"]):
                start, end = word["start_char"], word["end_char"]
                self.assertEqual(text[start:end], word["form"])
        sentence = documents[3][0]
        self.assertEqual(sentence["words"][0]["lemma"], "dog")
        self.assertLessEqual(
            set(sentence), set(pyatan.Sentence.__annotations__)
        )

    def test_an_endless_source_streams(self):
        texts = (f"Text {n}" for n in itertools.count())
        with contextlib.closing(pyatan.annotate(texts, stages="tokens")) as it:
            for n, (sentence,) in zip(range(2000), it):
                self.assertEqual(sentence["text"], f"Text {n}")

    def test_a_source_stays_in_its_thread(self):
        with contextlib.closing(sqlite3.connect(":memory:")) as db:
            texts = (row[0] for row in db.execute("values ('a'), ('b')"))
            self.assertEqual(len(list(pyatan.annotate(texts, jobs=1))), 2)

    def test_a_script_drops_sentences(self):
        script = self.save("""pipeline nlp("en");
            function keep(sentence s) { return(s.text() == "Yes"); }
            nlp.add(keep);""")
        documents = pyatan.annotate(["No", "Yes", "No"], script=script)
        self.assertEqual([len(d) for d in documents], [0, 1, 0])

    def test_errors(self):
        for texts in ("Hi", itertools.repeat("Hi")):
            with self.assertRaisesRegex(pyatan.Error, "missing.model"):
                list(pyatan.annotate(texts, model="missing.model"))
        with self.assertRaisesRegex(TypeError, "not NoneType"):
            list(pyatan.annotate(["Hi", None]))


class Docs(Case):
    def test_examples_print_what_the_page_shows(self):
        page = pathlib.Path(__file__).parents[5] / "docs/python.md"
        text = page.read_text(encoding="utf-8")
        folder = self.save("").parent
        for name, body in re.findall(r"(?s)file=(\S+)\n(.*?)```", text):
            (folder / name).write_text(body)
        pattern = r"```(\w+).*\n([^`]*)```\s+```text\n([^`]*)"
        examples = re.findall(pattern, text)
        self.assertEqual(len(examples), 3)
        env = {**os.environ, "PYTHONPATH": str(pathlib.Path.cwd())}
        for language, code, shown in examples:
            (folder / "example").write_text(code)
            runner = "athanor" if language == "athanor" else sys.executable
            printed = subprocess.check_output(
                [runner, "example"], cwd=folder, env=env, text=True
            )
            self.assertEqual(printed, shown)
