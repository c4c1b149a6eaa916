package tagger

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/parser"
)

// A tag is the three columns at once. Choosing them together keeps them from
// contradicting each other.
type tag struct{ upos, xpos, feats string }

func tagOf(w *corpora.Word) tag { return tag{w.UPOS, w.XPOS, w.Feats} }

// columns says which parts of a tag a treebank gives.
type columns struct{ upos, xpos, feats bool }

func columnsOf(tags []tag) (c columns) {
	for _, t := range tags {
		c = columns{c.upos || t.upos != "", c.xpos || t.xpos != "", c.feats || t.feats != ""}
	}
	return c
}

func (c columns) write(w *corpora.Word, t tag) {
	if c.upos {
		w.UPOS = t.upos
	}
	if c.xpos {
		w.XPOS = t.xpos
	}
	if c.feats {
		w.Feats = t.feats
	}
}

// maxTags bounds the time that a word takes. Rarer tags are never given.
const maxTags = 4096

// learnTags returns the tags to choose among, or none if no word is tagged.
func learnTags(sentences []*corpora.Sentence) []tag {
	var seen feature.Tally[tag]
	for _, s := range sentences {
		for i := range s.Words {
			seen.Add(tagOf(&s.Words[i]))
		}
	}
	tags := seen.AtLeast(1)
	given := columnsOf(tags)
	tags = slices.DeleteFunc(tags, func(t tag) bool {
		// A word without its main tag was left unannotated.
		return given == columns{} || given.upos && t.upos == "" || !given.upos && given.xpos && t.xpos == ""
	})
	return tags[:min(len(tags), maxTags)]
}

// partsOf lists for each tag what it is made of: itself, its parts of speech and
// each of its features.
func partsOf(tags []tag) (bags *nn.Bags, count int) {
	bags = new(nn.Bags)
	ids := map[tag]int{}
	for i, t := range tags {
		bags.Add(int32(i))
		parts := []tag{{upos: t.upos}, {xpos: t.xpos}}
		for f := range strings.SplitSeq(t.feats, "|") {
			parts = append(parts, tag{feats: f})
		}
		for _, part := range parts {
			if _, ok := ids[part]; !ok {
				ids[part] = len(tags) + len(ids)
			}
			if part != (tag{}) {
				bags.Add(int32(ids[part]))
			}
		}
		bags.Close()
	}
	return bags, len(tags) + len(ids)
}

// learnRelations returns no relations if no word has a head.
func learnRelations(sentences []*corpora.Sentence) parser.Relations {
	var root, other feature.Tally[string]
	parsed := false
	for _, s := range sentences {
		for _, w := range s.Words {
			parsed = parsed || w.Head != corpora.NoHead
			if w.Head == 0 && w.Deprel != "" {
				root.Add(w.Deprel)
			} else if w.Head > 0 && w.Deprel != "" {
				other.Add(w.Deprel)
			}
		}
	}
	if !parsed {
		return parser.Relations{}
	}
	or := func(seen []string, fallback string) []string {
		if len(seen) == 0 {
			return []string{fallback}
		}
		return seen
	}
	return parser.Relations{Root: or(root.AtLeast(1), "root"), Other: or(other.AtLeast(1), unspecified)}
}

// unspecified is Universal Dependencies' name for an arc of unknown kind.
const unspecified = "dep"
