// Lexicon measures "athanor lexicon" beside foma and flookup, if they are on
// PATH. Its running text is from Debian's dict-gcide. From the project's root:
//
//	go run ./bench/lexicon
//
// Each figure is the CPU time, user and system, of the whole command on one core,
// and the best of three runs.
package main

import (
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

var (
	pairsFile = flag.String("pairs", "../shared/data/lexicon/en-wordnet-pairs.tsv.gz", "the gzipped `list` of forms and analyses")
	textFile  = flag.String("text", "/usr/share/dictd/gcide.dict.dz", "the gzipped running `text`")
)

const (
	runningWords = 1_000_000
	typos        = 10_000
)

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) { (&bench{Bench: b}).run() })
}

type bench struct{ *stopwatch.Bench }

func (b *bench) run() {
	pairs, forms := b.writeInputs()
	_, err := exec.LookPath("flookup")
	hasFoma := err == nil
	if !hasFoma {
		log.Print("flookup is not on PATH, so there is no ratio")
	}
	peer := func(input string, command ...string) float64 {
		if !hasFoma {
			return 0
		}
		return b.seconds(input, command...)
	}
	ours := func(input string, args ...string) float64 {
		return b.seconds(input, append([]string{b.Athanor, "lexicon"}, args...)...)
	}
	row := func(job string, count int, ours, theirs float64) {
		peer := "|"
		if theirs > 0 {
			peer = fmt.Sprintf("%.3f | %.1f×", theirs, theirs/ours)
		}
		if b.Err == nil {
			fmt.Printf("| %s | %.3f | %.0f | %s |\n", job, ours, float64(count)/ours, peer)
		}
	}
	if b.Err != nil {
		return
	}

	fmt.Println("| Job | Athanor, s | Items/s | foma, s | Ratio |\n|---|---|---|---|---|")
	build := ours("", "build", "pairs.tsv", "-o", "list.tra")
	row(fmt.Sprintf("Build %d shuffled pairs, into %s", pairs, b.size("list.tra")), pairs, build,
		peer("", "foma", "-q", "-e", "read lexc pairs.lexc", "-e", "save stack list.foma", "-s"))
	build = ours("", "build", "tenfold.tsv", "-o", "tenfold.tra")
	row("Build ten times as many, into "+b.size("tenfold.tra"), 10*pairs, build, 0)
	flookup := peer("running.txt", "flookup", "list.foma")
	row("Look up a million running words", runningWords, ours("running.txt", "lookup", "-l", "list.tra"), flookup)
	if hasFoma {
		peer("", "foma", "-q", "-e", "load stack list.foma", "-e", "write att list.att", "-s")
		ours("", "build", "list.att", "-o", "imported.tra")
		row("The same, in foma's own automaton, imported", runningWords, ours("running.txt", "lookup", "-l", "imported.tra"), flookup)
	}
	row(fmt.Sprintf("Look up each of the %d forms once, shuffled", forms), forms,
		ours("forms.txt", "lookup", "-l", "list.tra"), peer("forms.txt", "flookup", "list.foma"))
	row("Start and look up one word", 1, ours("one.txt", "lookup", "-l", "list.tra"), peer("one.txt", "flookup", "list.foma"))
	for _, distance := range []string{"1", "2"} {
		row(fmt.Sprintf("Look up %d distinct misspellings at distance %s", typos, distance), typos,
			ours("typos.txt", "lookup", "-l", "list.tra", "--distance", distance), 0)
	}
}

func (b *bench) seconds(input string, command ...string) float64 {
	best := math.Inf(1)
	for run := 0; run < 3 && b.Err == nil; run++ {
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir, cmd.Env = b.Path(""), append(os.Environ(), "GOMAXPROCS=1")
		if input != "" {
			var file *os.File
			if file, b.Err = os.Open(b.Path(input)); b.Err != nil {
				break
			}
			defer file.Close()
			cmd.Stdin = file
		}
		var messages strings.Builder
		cmd.Stderr = &messages
		if err := cmd.Run(); err != nil {
			b.Err = fmt.Errorf("%s: %w: %s", cmd, err, &messages)
			break
		}
		best = min(best, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
	}
	return best
}

func (b *bench) size(name string) string {
	info, err := os.Stat(b.Path(name))
	if err != nil {
		return "nothing"
	}
	return fmt.Sprintf("%.2f MB", float64(info.Size())/1e6)
}

func (b *bench) unzip(name string) string {
	var text []byte
	file, err := os.Open(name)
	if err == nil {
		defer file.Close()
		var r io.Reader
		if r, err = gzip.NewReader(file); err == nil {
			text, err = io.ReadAll(r)
		}
	}
	if err != nil && b.Err == nil {
		b.Err = fmt.Errorf("%s: %w", name, err)
	}
	return string(text)
}

func (b *bench) write(name string, lines []string) {
	b.Write(name, []byte(strings.Join(lines, "\n")+"\n"))
}

// writeInputs returns the numbers of pairs and of distinct forms.
func (b *bench) writeInputs() (int, int) {
	pairs := strings.Split(strings.TrimSpace(b.unzip(*pairsFile)), "\n")
	running := strings.FieldsFunc(strings.ToLower(b.unzip(*textFile)), func(r rune) bool { return r < 'a' || r > 'z' })
	if b.Err == nil && (len(running) < runningWords || len(pairs) < typos) {
		b.Err = fmt.Errorf("%s or %s is too short", *textFile, *pairsFile)
	}
	if b.Err != nil {
		return 0, 0
	}
	random := rand.New(rand.NewPCG(1, 2))
	shuffled := func(lines []string) []string {
		random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		return lines
	}

	var forms, lexc, tenfold []string
	tags := map[string]bool{}
	for _, pair := range shuffled(pairs) {
		form, analysis, _ := strings.Cut(pair, "\t")
		lemma, tagList, _ := strings.Cut(analysis, "+")
		for tag := range strings.SplitSeq(tagList, "+") {
			tags["+"+tag] = true
		}
		forms, lexc = append(forms, form), append(lexc, analysis+":"+form+" # ;")
		// Rotating the alphabet makes ten lists that are alike but share no states.
		for shift := range rune(10) {
			tenfold = append(tenfold, rotated(form+"\t"+lemma, shift)+"+"+tagList)
		}
	}
	slices.Sort(forms)
	forms = shuffled(slices.Compact(forms))

	misspelt := map[string]bool{}
	for len(misspelt) < typos {
		word := []byte(forms[random.IntN(len(forms))])
		word[random.IntN(len(word))] = byte('a' + random.IntN(26))
		misspelt[string(word)] = true
	}

	b.write("pairs.tsv", pairs)
	b.write("tenfold.tsv", shuffled(tenfold))
	b.write("pairs.lexc", append([]string{"Multichar_Symbols " + strings.Join(slices.Sorted(maps.Keys(tags)), " "), "LEXICON Root"}, lexc...))
	b.write("running.txt", running[:runningWords])
	b.write("forms.txt", forms)
	b.write("one.txt", forms[:1])
	b.write("typos.txt", shuffled(slices.Sorted(maps.Keys(misspelt))))
	return len(pairs), len(forms)
}

func rotated(text string, shift rune) string {
	return strings.Map(func(r rune) rune {
		if r < 'a' || r > 'z' {
			return r
		}
		return 'a' + (r-'a'+shift)%26
	}, text)
}
