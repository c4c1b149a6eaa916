package depparse

import (
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Dependency is a named relation between nodes. It does not change: a rule
// that modifies one puts another in its place.
type Dependency struct {
	Name     string
	Features Features
	Args     []Node
	Rule     int // the number, from 1, of the rule that made it; otherwise 0
}

// Equal reports whether both say the same of the same nodes.
func (d *Dependency) Equal(other *Dependency) bool {
	return d.Name == other.Name && slices.Equal(d.Args, other.Args) && d.Features.Equal(other.Features)
}

// An arc is a dependency in a store.
type arc struct {
	name     string
	features Features
	from, to int32 // its nodes are store.args[from:to]
	rule     int32
	removed  bool
	inTree   bool        // it is the head and deprel of its last node
	stored   bool        // the Base has it
	view     *Dependency // made on demand
}

// A store holds the dependencies that a query or a rule set works on, with the
// nodes numbered and each one's arcs listed. It keeps its memory between uses.
type store struct {
	sentence *corpora.Sentence // whose words are the first nodes, or nil
	words    int32
	others   []Node // the nodes after the words
	numbers  map[Node]int32

	arcs   []arc
	args   []int32
	links  []links
	byName map[string][]int32 // built on demand, in a large store

	changes int // counts what rules have done
}

// The links of a node are the arcs in which it stands first, and the others.
type links [2][]int32

func (s *store) reset(sentence *corpora.Sentence) {
	*s = store{sentence: sentence, arcs: s.arcs[:0], args: s.args[:0], links: s.links[:0]}
	if sentence != nil {
		s.words = int32(len(sentence.Words))
		s.grow(len(sentence.Words))
	}
}

func (s *store) grow(nodes int) {
	old := len(s.links)
	s.links = slices.Grow(s.links, nodes)[:old+nodes]
	for i := range s.links[old:] {
		l := &s.links[old+i]
		l[0], l[1] = l[0][:0], l[1][:0]
	}
}

func (s *store) node(number int32) Node {
	if number < s.words {
		return WordNode(s.sentence, int(number))
	}
	return s.others[number-s.words]
}

func (s *store) intern(n Node) int32 {
	if s.sentence != nil && n.sentence == s.sentence {
		return int32(n.index)
	}
	number, found := s.numbers[n]
	if !found {
		if s.numbers == nil {
			s.numbers = map[Node]int32{}
		}
		number = int32(len(s.links))
		s.numbers[n], s.others = number, append(s.others, n)
		s.grow(1)
	}
	return number
}

func (s *store) argsOf(a *arc) []int32 { return s.args[a.from:a.to] }

func (s *store) add(a arc, args ...int32) int32 {
	index := int32(len(s.arcs))
	a.from, a.to = int32(len(s.args)), int32(len(s.args)+len(args))
	s.arcs, s.args = append(s.arcs, a), append(s.args, args...)
	for i, node := range args {
		if list := &s.links[node][min(i, 1)]; i < 2 || !slices.Contains(args[1:i], node) {
			*list = append(*list, index)
		}
	}
	if s.byName != nil {
		s.byName[a.name] = append(s.byName[a.name], index)
	}
	return index
}

// named lists the arcs with a name, or returns false if a scan is as quick.
func (s *store) named(name string) ([]int32, bool) {
	const small = 200
	if s.byName == nil && len(s.arcs) > small {
		s.byName = map[string][]int32{}
		for i := range s.arcs {
			s.byName[s.arcs[i].name] = append(s.byName[s.arcs[i].name], int32(i))
		}
	}
	return s.byName[name], s.byName != nil
}

// find returns an arc with this name and these nodes that passes a test, or -1.
func (s *store) find(name string, args []int32, test func(*arc) bool) int32 {
	list := s.links[args[0]][0]
	for _, node := range args[1:] {
		if other := s.links[node][1]; len(other) < len(list) {
			list = other
		}
	}
	for _, index := range list {
		if a := &s.arcs[index]; !a.removed && a.name == name && slices.Equal(s.argsOf(a), args) && test(a) {
			return index
		}
	}
	return -1
}

func (s *store) dependency(index int32) *Dependency {
	a := &s.arcs[index]
	if a.view == nil {
		a.view = &Dependency{Name: a.name, Features: a.features, Rule: int(a.rule)}
		for _, node := range s.argsOf(a) {
			a.view.Args = append(a.view.Args, s.node(node))
		}
	}
	return a.view
}

func (s *store) load(dependencies []*Dependency) {
	s.reset(nil)
	var args []int32
	for _, d := range dependencies {
		args = args[:0]
		for _, n := range d.Args {
			args = append(args, s.intern(n))
		}
		s.add(arc{name: d.Name, features: d.Features, rule: int32(d.Rule), stored: true, view: d}, args...)
	}
}
