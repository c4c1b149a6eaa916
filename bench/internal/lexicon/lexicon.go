// Package lexicon measures "athanor lexicon" beside foma and flookup, on a list made
// from WordNet and running words from GCIDE.
//
// Each figure is the CPU time of the whole command on one core, and, except for the
// tenfold list, the best of three runs.
package lexicon

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

type bench struct {
	*stopwatch.Bench
	pairs, forms, running, typos int // how many lines each input has
}

// Run prints the table.
func Run(watch *stopwatch.Bench) {
	b := &bench{Bench: watch, running: watch.Size(10e3, 1e6, 1e6), typos: watch.Size(100, 10e3, 10e3)}
	b.writeInputs()
	row := func(job string, count int, ours, theirs stopwatch.Run) {
		b.Row(job, stopwatch.Cell("%.3f", ours.CPU), stopwatch.Cell("%.0f", float64(count)/ours.CPU),
			stopwatch.Cell("%.3f", theirs.CPU), stopwatch.Ratio(theirs.CPU, ours.CPU))
	}
	reading := func(input string, c stopwatch.Command) stopwatch.Command {
		c.Input, c.Discard = input, true
		return c
	}
	lookUp := func(job string, count int, input, lexicon string) {
		runs := b.Best(reading(input, b.Ours("lexicon lookup -l", lexicon)), reading(input, stopwatch.Peer("flookup", "list.foma")))
		row(job, count, runs[0], runs[1])
	}
	foma := func(first, second string) stopwatch.Command {
		return stopwatch.Peer("foma", "-q -e", first, "-e", second, "-s")
	}

	b.Heading("Job", "Athanor, s", "Items/s", "foma, s", "Times as fast")
	builds := b.Best(b.Ours("lexicon build pairs.tsv -o list.tra"), foma("read lexc pairs.lexc", "save stack list.foma"))
	row(fmt.Sprintf("Build %d shuffled pairs, into %s", b.pairs, b.size("list.tra")), b.pairs, builds[0], builds[1])
	tenfold := b.Run(b.Ours("lexicon build tenfold.tsv -o tenfold.tra"))
	row("Build ten times as many, into "+b.size("tenfold.tra"), 10*b.pairs, tenfold, stopwatch.Unmeasured())
	lookUp(fmt.Sprintf("Look up %d running words", b.running), b.running, "running.txt", "list.tra")
	if !b.Run(foma("load stack list.foma", "write att list.att")).Absent {
		b.Run(b.Ours("lexicon build list.att -o imported.tra"))
		lookUp("The same, in foma's own automaton, imported", b.running, "running.txt", "imported.tra")
	}
	lookUp(fmt.Sprintf("Look up each of the %d forms once, shuffled", b.forms), b.forms, "forms.txt", "list.tra")
	lookUp("Start and look up one word", 1, "one.txt", "list.tra")
	for _, distance := range []string{"1", "2"} {
		row(fmt.Sprintf("Look up %d distinct misspellings at distance %s", b.typos, distance), b.typos,
			b.Best(reading("typos.txt", b.Ours("lexicon lookup -l list.tra --distance", distance)))[0], stopwatch.Unmeasured())
	}
}

func (b *bench) size(name string) string {
	return fmt.Sprintf("%.2f MB", float64(len(b.Read(b.Path(name))))/1e6)
}

func (b *bench) write(name string, lines []string) {
	b.Write(name, []byte(strings.Join(lines, "\n")+"\n"))
}

func (b *bench) writeInputs() {
	pairs := strings.Split(strings.TrimSpace(string(b.Unzip(b.Data("data/lexicon/en-wordnet-pairs.tsv.gz")))), "\n")
	running := strings.FieldsFunc(strings.ToLower(string(b.Unzip(b.GCIDE))), func(r rune) bool { return r < 'a' || r > 'z' })
	if len(running) < b.running || len(pairs) < b.typos {
		b.Fail("the text or the list of pairs is too short")
	}
	if b.Trial {
		pairs = pairs[:len(pairs)/100]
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
	for len(misspelt) < b.typos {
		word := []byte(forms[random.IntN(len(forms))])
		word[random.IntN(len(word))] = byte('a' + random.IntN(26))
		misspelt[string(word)] = true
	}

	b.write("pairs.tsv", pairs)
	b.write("tenfold.tsv", shuffled(tenfold))
	b.write("pairs.lexc", append([]string{"Multichar_Symbols " + strings.Join(slices.Sorted(maps.Keys(tags)), " "), "LEXICON Root"}, lexc...))
	b.write("running.txt", running[:b.running])
	b.write("forms.txt", forms)
	b.write("one.txt", forms[:1])
	b.write("typos.txt", shuffled(slices.Sorted(maps.Keys(misspelt))))
	b.pairs, b.forms = len(pairs), len(forms)
}

func rotated(text string, shift rune) string {
	return strings.Map(func(r rune) rune {
		if r < 'a' || r > 'z' {
			return r
		}
		return 'a' + (r-'a'+shift)%26
	}, text)
}
