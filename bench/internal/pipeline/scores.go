package pipeline

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

// Treebanks scores NAME.udpipe and NAME.model, in the folder that -models names,
// on the dev set of each treebank NAME.
func Treebanks(b *stopwatch.Bench) {
	if b.Models == "" {
		b.Skip("`-models FOLDER`, with NAME.model and NAME.udpipe for treebanks in " + filepath.Join(b.Shared, "data/ud"))
	}
	folder := b.Need(b.Models)
	files, err := os.ReadDir(b.Data("data/ud"))
	b.Check(err)
	scoresHeading(b, "Treebank")
	for _, file := range files {
		name, isDev := strings.CutSuffix(file.Name(), "-dev.conllu.gz")
		if !isDev {
			continue
		}
		gold := sample.Read(b, "data/ud/"+file.Name())
		if model := filepath.Join(folder, name+".udpipe"); exists(model) && stopwatch.Has("udpipe") {
			scoresRow(b, name, "UDPipe", gold, annotate(b, udpipe(model), gold))
		}
		if model := filepath.Join(folder, name+".model"); exists(model) {
			scoresRow(b, name, "Athanor", gold, annotate(b, athanor(b, model, 2), gold))
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func evaluate(b *stopwatch.Bench, gold, system []*corpora.Sentence) *corpora.Scores {
	scores, err := corpora.Evaluate(gold, system)
	b.Check(err)
	return scores
}

func percent(s corpora.Score) float64 { return 100 * s.F1() }

func scoresHeading(b *stopwatch.Bench, subject string) {
	b.Heading(subject, "", "Words", "Sentences", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS")
}

func scoresRow(b *stopwatch.Bench, subject, tool string, gold, system []*corpora.Sentence) {
	s := evaluate(b, gold, system)
	var xpos any = "" // agreeing on an empty column is no score
	if slices.ContainsFunc(gold, func(s *corpora.Sentence) bool { return s.Words[0].XPOS != "" }) {
		xpos = percent(s.XPOS)
	}
	b.Row(subject, tool, percent(s.Words), percent(s.Sentences), percent(s.UPOS), xpos, percent(s.UFeats), percent(s.Lemmas), percent(s.UAS), percent(s.LAS))
}

func scoreGenres(b *stopwatch.Bench, gold []*corpora.Sentence, contenders []*contender) {
	scoresHeading(b, "Genre")
	for _, c := range contenders {
		scoresRow(b, "all", c.name, gold, c.output)
	}
	genres := byGenre(gold, gold)
	for _, genre := range slices.Sorted(maps.Keys(genres)) {
		for _, c := range contenders {
			scoresRow(b, genre, c.name, genres[genre], byGenre(gold, c.output)[genre])
		}
	}
}

// byGenre sorts a system's sentences by the first part of the sent_id of the gold
// sentence in which each starts. None crosses into another genre, since a new
// document starts a paragraph.
func byGenre(gold, system []*corpora.Sentence) map[string][]*corpora.Sentence {
	length := func(s *corpora.Sentence) int {
		return len(strings.Join(strings.FieldsFunc(s.Text, corpora.IsSpace), ""))
	}
	genres := map[string][]*corpora.Sentence{}
	genre, ahead := "", 0
	for _, s := range system {
		for ; ahead <= 0 && len(gold) > 0; gold = gold[1:] {
			id, _ := gold[0].Comment("sent_id")
			genre, _, _ = strings.Cut(id, "-")
			ahead += length(gold[0])
		}
		genres[genre], ahead = append(genres[genre], s), ahead-length(s)
	}
	return genres
}

func scoreEntities(b *stopwatch.Bench, c stopwatch.Command) {
	gold := sample.Read(b, "data/ner/en_ewt-dev.iob2.gz")
	b.Heading("Entities, from raw text", "Gold", "Precision", "Recall", "F1")
	row := func(layout string) {
		s := evaluate(b, gold, annotate(b, c, gold)).Spans
		b.Row(layout, s.Gold, 100*s.Precision(), 100*s.Recall(), percent(s))
	}
	row("Whole documents, without their paragraph breaks") // which this file lacks
	for _, s := range gold {
		s.NewParagraph = true
	}
	row("A blank line after each sentence")
}
