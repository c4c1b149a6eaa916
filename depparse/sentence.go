package depparse

import (
	"errors"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

const (
	// rootName is the dependency, with one argument, of a word that has no head.
	rootName = "root"
	// unspecified is the deprel of a word whose arc a rule has taken away.
	unspecified = "dep"
)

// Dependencies returns the arcs of a sentence's parse in word order, then the
// dependencies that rules have added to it.
func Dependencies(s *corpora.Sentence) []*Dependency {
	var st store
	st.loadSentence(s)
	all := make([]*Dependency, len(st.arcs))
	for i := range all {
		all[i] = st.dependency(int32(i))
	}
	return all
}

func (s *store) loadSentence(sentence *corpora.Sentence) {
	s.reset(sentence)
	for i := range sentence.Words {
		switch w := &sentence.Words[i]; {
		case w.Head == 0:
			s.add(arc{name: rootName}, int32(i))
		case w.Head > 0 && w.Head <= len(sentence.Words):
			s.add(arc{name: w.Deprel, inTree: true}, int32(w.Head-1), int32(i))
		}
	}
	parsed := int32(len(s.arcs))
	for _, relation := range sentence.Relations {
		if len(relation.Args) == 0 {
			continue
		}
		args := make([]int32, len(relation.Args))
		for i, word := range relation.Args {
			args[i] = int32(word)
		}
		features, rule := featuresOf(relation.Feats), int32(relation.Rule)
		// The features of an arc of the parse are kept in a relation that repeats it.
		if i := s.find(relation.Name, args, func(a *arc) bool { return a.features == nil }); 0 <= i && i < parsed {
			s.arcs[i].features, s.arcs[i].rule = features, rule
		} else {
			s.add(arc{name: relation.Name, features: features, rule: rule}, args...)
		}
	}
}

// saveRelations gives the sentence the dependencies that its tree cannot hold.
func (s *store) saveRelations() error {
	var relations []corpora.Relation
	for i := range s.arcs {
		a := &s.arcs[i]
		args := s.argsOf(a)
		if slices.Max(args) >= s.words {
			return errors.New("the dependency " + a.name + " has a synode that is not a word of the sentence")
		}
		inParse := a.inTree || a.name == rootName && len(args) == 1 && s.sentence.Words[args[0]].Head == 0
		if a.removed || inParse && len(a.features) == 0 {
			continue
		}
		relation := corpora.Relation{Name: a.name, Feats: a.features.encoded(), Rule: int(a.rule)}
		for _, word := range args {
			relation.Args = append(relation.Args, int(word))
		}
		relations = append(relations, relation)
	}
	s.sentence.Relations = relations
	return nil
}

// attach makes a replacement for an arc of the parse part of the tree, if it
// gives the same word a head, closes no circle and has a name that CoNLL-U allows.
func (s *store) attach(old *arc, name string, args []int32) bool {
	if !old.inTree || len(args) != 2 || args[1] != s.argsOf(old)[1] || args[0] >= s.words || name == rootName {
		return false
	}
	head, dependent := s.node(args[0]), s.node(args[1])
	if head != dependent.Parent() && (head == dependent || dependent.Dominates(head)) {
		return false
	}
	if name != old.name && dependent.SetFeature("deprel", name) != nil {
		return false
	}
	w := &s.sentence.Words[args[1]]
	w.Head, w.Deprel = int(args[0])+1, name
	return true
}

// followDeprel renames the arc of a word whose deprel has been assigned.
func (s *store) followDeprel(word int32) {
	for _, index := range s.links[word][1] {
		if a := &s.arcs[index]; a.inTree && !a.removed {
			a.name, a.view, s.byName = s.sentence.Words[word].Deprel, nil, nil
		}
	}
}

// The features of a relation are written like FEATS, with the escapes of MISC.
var (
	escaper   = strings.NewReplacer(`\`, `\\`, "|", `\p`, "\t", `\t`, "\r", `\r`, "\n", `\n`, "=", `\u003D`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\p`, "|", `\t`, "\t", `\r`, "\r", `\n`, "\n", `\u003D`, "=")
)

func (fs Features) encoded() string {
	items := make([]string, len(fs))
	for i, f := range fs {
		items[i] = escaper.Replace(f.Name) + "=" + escaper.Replace(f.Value)
	}
	return strings.Join(items, "|")
}

func featuresOf(encoded string) (fs Features) {
	for item := range strings.FieldsFuncSeq(encoded, func(r rune) bool { return r == '|' }) {
		name, value, _ := strings.Cut(item, "=")
		fs = append(fs, Feature{unescaper.Replace(name), unescaper.Replace(value)})
	}
	return fs
}
