package word2vec

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

func herd() *Model {
	return must(New(
		[]string{"bull", "cow", "ram", "ewe", "hay-rick", "2", "-", "żubr"},
		[][]float32{{4, 3, 0, 0}, {-4, 3, 0, 0}, {4, 0, 3, 0}, {-4, 0, 3, 0}, {0, 0, 0, 2}, {0, 0, 0, 0}, {0, -1, 0, 0}, {3, 3, 0, 0.5}}))
}

func readString(file string) (*Model, error) { return Read(strings.NewReader(file), "v") }

func TestFixturesReadWriteAndAnswerAsTheOriginal(t *testing.T) {
	folder := testenv.Shared(t, "interop/word2vec") + "/"
	fixture := func(name string) string { return string(must(os.ReadFile(folder + name))) }
	m := must(Load(folder + "vectors.bin"))
	if bytesOf(m, Binary) != fixture("vectors.bin") || bytesOf(m, Text) != fixture("vectors.txt") ||
		bytesOf(must(Load(folder+"vectors.txt")), Text) != fixture("vectors.txt") {
		t.Error("the files are written differently")
	}
	var got strings.Builder
	for _, query := range strings.Fields(fixture("queries.txt")) {
		for i, n := range must(m.Neighbours(query, 10)) {
			fmt.Fprintf(&got, "%s\t%d\t%s\t%f\n", query, i+1, n.Word, n.Cosine)
		}
	}
	if got.String() != fixture("neighbours.tsv") {
		t.Errorf("other neighbours:\n%s", &got)
	}

	saved := writeFile(t, "")
	must(jobOf("min-count 40 save-vocab " + saved + " train " + writeFile(t, strings.Repeat(fixture("train.txt"), 5))).Run(t.Context()))
	if string(must(os.ReadFile(saved))) != fixture("vocab.txt") {
		t.Error("another vocabulary")
	}
}

func TestTheOriginalLoadsOurVectors(t *testing.T) {
	peer, err := exec.LookPath("word-analogy")
	if err != nil {
		t.Skip("needs word2vec's word-analogy on PATH")
	}
	m := must(Train(t.Context(), Lines(topicLines(2000)), DefaultOptions()))
	cmd := exec.Command(peer, writeFile(t, bytesOf(m, Binary)))
	cmd.Stdin = strings.NewReader("a1 b1 a2\nEXIT\n")
	_, table, _ := strings.Cut(string(must(cmd.Output())), "---\n")
	if got, want := strings.Fields(table)[0], must(m.Neighbours("b1 - a1 + a2", 1))[0].Word; got != want {
		t.Errorf("it answers %s, and we %s", got, want)
	}
}

func TestFormatsReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		size, words, vectors := 1+r.IntN(20), []string{"naïve", "7", "a"}, make([][]float32, 3)
		for i := range 3 * size {
			vectors[i%3] = append(vectors[i%3], float32(r.IntN(2_000_000)-1_000_000)/1e6)
		}
		m := must(New(words, vectors))
		for _, format := range []Format{Binary, Text, GloVe} {
			if again, err := readString(bytesOf(m, format)); err != nil || bytesOf(again, Binary) != bytesOf(m, Binary) {
				t.Fatalf("%q reads back differently (%v)", bytesOf(m, format), err)
			}
		}
	}
}

func TestFilesAsOthersWriteThem(t *testing.T) {
	m := herd()
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	must(0, m.Write(w, Binary))
	must(0, w.Close())
	header, rows, _ := strings.Cut(bytesOf(m, Binary), "\n")
	for name, file := range map[string]string{
		"gzip":         zipped.String(),
		"no line ends": header + "\n" + strings.ReplaceAll(rows, "\n", ""),
		"Windows":      "\uFEFF" + strings.ReplaceAll(bytesOf(m, Text), "\n", "\r\n") + "\r\n",
		"tabs":         strings.ReplaceAll(bytesOf(m, Text), " ", "\t"),
		"short":        strings.ReplaceAll(bytesOf(m, Text), ".000000", ""),
	} {
		if again, err := readString(file); err != nil || bytesOf(again, Binary) != bytesOf(m, Binary) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if got := must(readString("a 1 2\n. . . 3 4\n")).Words(); !slices.Equal(got, []string{"a", ". . ."}) {
		t.Errorf("the words are %q", got)
	}
}

func TestAWordWithASpaceIsRefusedByName(t *testing.T) {
	m, name := must(New([]string{"berg", "ice floe"}, [][]float32{{1}, {2}})), writeFile(t, "old")
	for _, format := range []Format{Binary, Text, GloVe} {
		wantError(t, m.Save(name, format), `cannot save the word "ice floe"`)
	}
	if string(must(os.ReadFile(name))) != "old" {
		t.Error("the old file is gone")
	}
}

func TestDamagedFiles(t *testing.T) {
	binary := bytesOf(herd(), Binary)
	for file, want := range map[string]string{
		"":                             "f: the file has no vectors",
		"hello\n":                      "f:1: this is not a vector file",
		"dear reader\n":                `f:1: "reader" is not a number`,
		"2 2\na 1 2\nb 1 NaN\n":        `f:3: the vector of "b" holds a NaN`,
		"2 2\na 1 2\nb 1\n":            "f:3: the line has 1 numbers, not 2",
		"2 2\na 1.000 x\nb 1 2\n":      `f:2: "x" is not a number`,
		"a 1 2\nb 1 2 3\n":             "f:2: the line has more than 2 numbers",
		"1 2\na 1 2\nb 1 2\n":          "f:3: the file goes on after 1 words",
		"2000000000 2\na 1 2\n":        "f:2: the file is truncated: it has 1 of the 2000000000 words",
		"9 99999999999999999999\n\x00": "f:1: the header gives 9 words of size",
		"-1 4\n\x00":                   "f:1: the header gives -1 words",
		"2000000000" + binary[1:]:      "f:1: the file is truncated",
		"7" + binary[1:]:               "f: the file goes on after the 7 words",
		binary[:len(binary)-3]:         "f: word 8 of 8: the file is truncated",
		"1 1\na \x00\x00\xc0\x7f\n":    `f: word 1 of 1: the vector of "a" holds a NaN`,
	} {
		_, err := Load(writeFile(t, file))
		wantError(t, err, want)
	}
	_, err := readString("2000000000" + binary[1:])
	wantError(t, err, "v: word 9 of 2000000000: the file is truncated")
	for _, whole := range []string{binary, bytesOf(herd(), Text)} {
		for end := range len(whole) - 2 {
			_, err := readString(whole[:end])
			wantError(t, err, "v:")
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, format := range []Format{Binary, Text, GloVe} {
		f.Add(bytesOf(herd(), format), "ram - bull+2*cow")
	}
	f.Fuzz(func(t *testing.T, file, query string) {
		m, err := readString(file)
		if err != nil {
			wantError(t, err, "v:")
			return
		}
		found, _ := m.Neighbours(query, 3)
		for _, n := range found {
			if !(-1.01 < n.Cosine && n.Cosine < 1.01) {
				t.Errorf("%+v", n)
			}
		}
	})
}
